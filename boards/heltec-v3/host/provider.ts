import { defineDevice } from "signalbox/system/device";

export default defineDevice((io) => ({
	tag: "~signalbox:heltec-v3~",
	processor: "esp32s3",
	radio: {
		chip: "sx126x",
		spi: { io: io.SPI, port: 2, clock: 9, in: 11, out: 10, select: 8 },
		reset: { io: io.Digital, pin: 12 },
		dio1: { io: io.Digital, pin: 14 },
		busy: { io: io.Digital, pin: 13 },
		tcxoVoltage: 1.8,
		antennaSwitch: "dio2",
	},
	display: {
		i2c: { io: io.I2C, data: 17, clock: 18 },
		reset: { io: io.Digital, pin: 21 },
	},
	peripheralPower: { io: io.Digital, pin: 36 },
	button: { io: io.Digital, pin: 0 },
	led: { io: io.Digital, pin: 35 },
	battery: { io: io.Analog, pin: 1, divider: 4.9, enable: { io: io.Digital, pin: 37 } },
	freePins: [2, 4, 5, 6, 7, 19, 20, 38, 39, 40, 41, 42, 47, 48],
}));
