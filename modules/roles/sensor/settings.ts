import { MAX_INTERVAL_SECONDS, MIN_INTERVAL_SECONDS } from "signalbox/links/home/sensor-topics";
import {
	booleanField,
	choiceField,
	hexField,
	integerField,
	pinField,
} from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

const DIRECT = Object.freeze({ "sensor.link": ["direct"] }, true);

export const LINK_SETTINGS = defineSection({
	title: "Link",
	fields: {
		"sensor.link": choiceField({
			label: "Send by",
			help: "Only LoRaWAN needs a gateway. A receiver is a second board, within reach of your Wi-Fi.",
			choices: ["lorawan", "direct", "mqtt"],
			titles: ["LoRaWAN", "LoRa, direct to a receiver", "MQTT over Wi-Fi"],
			initial: "lorawan",
		}),
		"sensor.key": hexField({
			label: "Link key",
			help: "Pairing sets it. Without one, the board asks to be paired.",
			bytes: 16,
			secret: true,
			place: "hidden",
			showIf: DIRECT,
		}),
		"sensor.id": hexField({
			label: "Node id",
			help: "Empty uses the end of the Wi-Fi address.",
			bytes: 2,
			place: "advanced",
			showIf: DIRECT,
		}),
	},
});

export const REPORT_SETTINGS = defineSection({
	title: "Reports",
	fields: {
		"sensor.interval": integerField({
			label: "Interval",
			help: "Time between reports, on a direct link and by MQTT. A contact or a PIR is sent at once.",
			unit: "s",
			min: MIN_INTERVAL_SECONDS,
			max: MAX_INTERVAL_SECONDS,
			initial: 300,
		}),
	},
});

export const SENSOR_WIRING_SETTINGS = defineSection({
	title: "Power pin and output",
	view: "sensors",
	restarts: true,
	fields: {
		"pins.sensorPower": pinField({
			label: "Sensor power pin",
			help: "It is high only while the sensors are read.",
			output: true,
		}),
		"pins.trigger": pinField({
			label: "Trigger pin",
			help: "For every HC-SR04.",
			output: true,
		}),
		"pins.output": pinField({
			label: "Output pin",
			help: "A relay or a valve, on a direct link or by MQTT.",
			output: true,
		}),
		"output.activeLow": booleanField({
			label: "The output is low when on",
			help: "As many relay modules need.",
			initial: false,
		}),
		"output.safeState": choiceField({
			label: "Safe state",
			help: "The output starts in it, and returns to it when contact is lost.",
			choices: ["off", "on"],
			initial: "off",
		}),
		"output.safeAfter": integerField({
			label: "Safe state after",
			help: "Time without an answer from the receiver or the broker.",
			unit: "min",
			min: 1,
			max: 10_080,
			initial: 30,
		}),
	},
});
