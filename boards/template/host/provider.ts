// A start for your own wiring: copy this folder and change the pins. As it stands, it is an ESP32
// DevKit with an SX1262 module that has a crystal and two pins for its antenna switch.
// modules/system/hardware/board.ts explains every field. With 8 MB of flash, include flash-8mb in
// manifest.json, and the firmware can be updated from the page.

import { defineDevice } from "signalbox/system/device";

export default defineDevice((io) => ({
	// Put your folder's name between the colon and the last tilde.
	tag: "~signalbox:template~",
	// It must agree with ESP32_SUBCLASS in manifest.json.
	processor: "esp32",
	radio: {
		// For "sx127x", give `dio0` in place of `dio1`, `busy` and `antennaSwitch`.
		chip: "sx126x",
		spi: { io: io.SPI, port: 2, clock: 18, in: 19, out: 23, select: 5 },
		reset: { io: io.Digital, pin: 27 },
		dio1: { io: io.Digital, pin: 33 },
		busy: { io: io.Digital, pin: 32 },
		// Most modules take "dio2" here, and many need `tcxoVoltage: 1.8`.
		antennaSwitch: {
			receive: { io: io.Digital, pin: 14 },
			transmit: { io: io.Digital, pin: 13 },
		},
		regulator: "ldo",
	},
	display: { i2c: { io: io.I2C, data: 21, clock: 22 } },
	// These two are optional, as are `battery`, `peripheralPower` and `gpsPin`.
	button: { io: io.Digital, pin: 0 },
	led: { io: io.Digital, pin: 2 },
	// The settings page offers these for sensors, an encoder and more panels.
	freePins: [4, 16, 17, 25, 26, 34, 35, 36, 39],
}));
