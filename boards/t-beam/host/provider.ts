import { defineDevice } from "signalbox/system/device";

// T-Beam v1.1 with an SX1276 or SX1278.
export default defineDevice((io) => ({
	tag: "~signalbox:t-beam~",
	processor: "esp32",
	radio: {
		chip: "sx127x",
		spi: { io: io.SPI, port: 2, clock: 5, in: 19, out: 27, select: 18 },
		reset: { io: io.Digital, pin: 23 },
		dio0: { io: io.Digital, pin: 26 },
	},
	display: { i2c: { io: io.I2C, data: 21, clock: 22 } },
	powerChip: "axp192",
	button: { io: io.Digital, pin: 38 },
	led: { io: io.Digital, pin: 4, activeLow: true },
	gpsPin: 34,
	gpsCommandPin: 12,
	freePins: [2, 13, 14, 15, 25, 36, 39],
}));
