import { checkHost } from "signalbox/net/outbound";
import {
	booleanField,
	choiceField,
	passwordField,
	pinField,
	textField,
} from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { LOG_LEVELS } from "signalbox/system/log";
import { parseTimeZone } from "signalbox/system/time-zone";

export const SYSTEM_SETTINGS = defineSection({
	title: "Access",
	view: "system",
	fields: {
		"system.password": passwordField({
			label: "New password",
			help: "For this page, in place of the one on the display. Empty goes back to that one.",
			minBytes: 8,
			maxBytes: 64,
		}),
		"system.telnet": booleanField({
			label: "Telnet console",
			help: "On port 23, after the password, and as unencrypted as this page.",
			initial: false,
		}),
		"system.logLevel": choiceField({
			label: "Log level",
			help: "",
			choices: LOG_LEVELS,
			initial: "info",
		}),
	},
});

export const TIME_SETTINGS = defineSection({
	title: "Time",
	fields: {
		"time.zone": textField({
			label: "Time zone",
			help: "In POSIX form, such as CET-1CEST,M3.5.0,M10.5.0/3.",
			maxBytes: 64,
			initial: "UTC0",
			check: (text) =>
				parseTimeZone(text)
					? undefined
					: "must be a POSIX time zone, such as UTC0 or EST5EDT,M3.2.0,M11.1.0",
		}),
		"time.server": textField({
			label: "Time server",
			help: "For NTP. Empty asks none.",
			maxBytes: 64,
			initial: "pool.ntp.org",
			place: "advanced",
			check: checkHost,
		}),
		"time.rtc": booleanField({
			label: "DS3231 clock chip",
			help: "One on the display's I²C bus keeps the time without power.",
			initial: false,
			place: "advanced",
		}),
	},
});

export const POWER_SETTINGS = defineSection({
	title: "Power",
	roles: ["sensor", "tracker"],
	fields: {
		"power.sleep": booleanField({
			label: "Sleep between uplinks",
			help: "Wi-Fi, display and radio go off two minutes after their last use. The button, or a reset, wakes the board.",
			initial: false,
		}),
	},
});

export const WIRING_SETTINGS = defineSection({
	title: "Wiring",
	view: "system",
	restarts: true,
	fields: {
		"pins.sensor": pinField({ label: "Sensor pin", help: "An analogue or digital sensor." }),
		"pins.serial": pinField({
			label: "Serial input pin",
			help: "A meter's optical head, or a GPS receiver.",
		}),
		"pins.jumper": pinField({
			label: "Jumper pin",
			help: "In the role “meter”: to ground for a receiver.",
		}),
		"pins.encoderA": pinField({ label: "Encoder A pin", help: "", place: "advanced" }),
		"pins.encoderB": pinField({ label: "Encoder B pin", help: "", place: "advanced" }),
		"pins.encoderPush": pinField({ label: "Encoder switch pin", help: "", place: "advanced" }),
		"pins.rgb": pinField({
			label: "RGB LED pin",
			help: "One WS2812.",
			output: true,
			place: "advanced",
		}),
		"pins.panelSelect": pinField({
			label: "SPI panel CS pin",
			help: "",
			output: true,
			place: "advanced",
		}),
		"pins.panelCommand": pinField({
			label: "SPI panel D/C pin",
			help: "",
			output: true,
			place: "advanced",
		}),
		"pins.panelReset": pinField({
			label: "SPI panel reset pin",
			help: "",
			output: true,
			place: "advanced",
		}),
		"pins.panelData": pinField({
			label: "Third panel SDA pin",
			help: "",
			output: true,
			place: "advanced",
		}),
		"pins.panelClock": pinField({
			label: "Third panel SCL pin",
			help: "",
			output: true,
			place: "advanced",
		}),
	},
});
