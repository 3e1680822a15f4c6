import Analog from "embedded:io/analog";
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import SPI from "embedded:io/spi";
import { defineDevice } from "signalbox/system/board";

// LilyGO T3 v1.6.1. GPIO16 is not an OLED reset here, whatever other pin maps say: it selects the
// flash, and driving it makes the board reboot without end.
export default defineDevice({ Analog, Digital, I2C, SPI }, (io) => ({
	model: "lilygo-t3",
	radio: {
		chip: "sx127x",
		spi: { io: io.SPI, port: 2, clock: 5, in: 19, out: 27, select: 18 },
		reset: { io: io.Digital, pin: 23 },
		dio0: { io: io.Digital, pin: 26 },
	},
	display: { i2c: { io: io.I2C, data: 21, clock: 22 } },
	battery: { io: io.Analog, pin: 35, divider: 2 },
}));
