import { defineDevice } from "signalbox/system/device";

export default defineDevice((io) => ({
	tag: "~signalbox:heltec-v2~",
	processor: "esp32",
	radio: {
		chip: "sx127x",
		spi: { io: io.SPI, port: 2, clock: 5, in: 19, out: 27, select: 18 },
		reset: { io: io.Digital, pin: 14 },
		dio0: { io: io.Digital, pin: 26 },
	},
	display: {
		i2c: { io: io.I2C, data: 4, clock: 15 },
		reset: { io: io.Digital, pin: 16 },
	},
	peripheralPower: { io: io.Digital, pin: 21 },
	button: { io: io.Digital, pin: 0 },
	led: { io: io.Digital, pin: 25 },
	// As on V2.1. V2.0 uses GPIO13, which cannot be read while Wi-Fi is on.
	battery: { io: io.Analog, pin: 37, divider: 3.2 },
	freePins: [2, 13, 17, 22, 23, 36, 38, 39],
}));
