import { defineDevice } from "signalbox/system/device";

export default defineDevice((io) => ({
	tag: "~signalbox:ttgo-v1~",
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
	// Some makes of this board have a Vext switch here. On the others the pin is unused.
	peripheralPower: { io: io.Digital, pin: 21 },
	button: { io: io.Digital, pin: 0 },
	led: { io: io.Digital, pin: 2 },
	freePins: [13, 17, 22, 23, 25, 34, 35, 36, 37, 38, 39],
}));
