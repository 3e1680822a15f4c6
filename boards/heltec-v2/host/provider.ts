import Analog from "embedded:io/analog";
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import SPI from "embedded:io/spi";
import { defineDevice } from "signalbox/system/board";

export default defineDevice({ Analog, Digital, I2C, SPI }, (io) => ({
	model: "heltec-v2",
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
	// As on V2.1. V2.0 uses GPIO13, which cannot be read while Wi-Fi is on.
	battery: { io: io.Analog, pin: 37, divider: 3.2 },
}));
