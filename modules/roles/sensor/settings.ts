import { SENSORS } from "signalbox/sensors/sensor-list";
import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const SENSOR_SETTINGS = defineSection({
	title: "Sensor",
	fields: {
		"sensor.kind": choiceField({
			label: "Sensor",
			help: "Sent beside the battery voltage. The first two need the sensor pin under Wiring; the others share the display's I²C bus.",
			choices: ["", ...SENSORS.map(({ name }) => name)],
			initial: "",
		}),
	},
});
