import { defineDevice } from "signalbox/system/device";

// LilyGO T3 v1.6.1. GPIO16 is not an OLED reset here, whatever other pin maps say: it selects the
// flash, and driving it makes the board reboot without end.
export default defineDevice((io) => ({
	tag: "~signalbox:lilygo-t3~",
	processor: "esp32",
	radio: {
		chip: "sx127x",
		spi: { io: io.SPI, port: 2, clock: 5, in: 19, out: 27, select: 18 },
		reset: { io: io.Digital, pin: 23 },
		dio0: { io: io.Digital, pin: 26 },
	},
	display: { i2c: { io: io.I2C, data: 21, clock: 22 } },
	led: { io: io.Digital, pin: 25 },
	battery: { io: io.Analog, pin: 35, divider: 2 },
	card: { select: 13, out: 15, clock: 14, in: 2 },
	// To use the slot's pins for anything else, leave it empty.
	freePins: [2, 4, 13, 14, 15, 34, 36, 39],
}));
