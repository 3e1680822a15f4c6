import { ON_LORAWAN } from "signalbox/links/lorawan/role";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "signalbox/links/lorawan/settings";
import { METER_LINK_SETTINGS } from "signalbox/links/meter/settings";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { BROKER_PATHS } from "signalbox/net/mqtt-settings";
import { declareRole } from "signalbox/roles/common/declare";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { checkSensors, pinNeeds } from "./check";
import { EVENTS_RECORD } from "./events";
import { LEAD_RECORD } from "./reporter";
import { SENSOR_USES, SensorRole } from "./sensor-role";
import { SENSOR_SECTIONS } from "./sensor-settings";
import { LINK_SETTINGS, REPORT_SETTINGS, SENSOR_WIRING_SETTINGS } from "./settings";
import { TOTALS_RECORD } from "./watch";

const SENSOR_PATHS = Object.freeze(["sensor.kind", "sensor.name", "pins.sensor", "power.sleep"]);

declareRole({
	name: "sensor",
	title: "Sensor",
	summary: "Reads up to six sensors, and reports them by LoRaWAN, to a receiver or by MQTT.",
	settings: [
		LINK_SETTINGS,
		LORAWAN_SETTINGS,
		UPLINK_SETTINGS,
		REPORT_SETTINGS,
		METER_LINK_SETTINGS,
		...SENSOR_SECTIONS,
		SENSOR_WIRING_SETTINGS,
		POWER_SETTINGS,
	],
	onlyWhile: [
		{ section: REGION_SETTINGS.title, path: "sensor.link", isAmong: ["lorawan", "direct"] },
		{ section: LORAWAN_SETTINGS.title, path: "sensor.link", isAmong: ["lorawan"] },
		{ section: UPLINK_SETTINGS.title, path: "sensor.link", isAmong: ["lorawan"] },
		{ section: REPORT_SETTINGS.title, path: "sensor.link", isAmong: ["direct", "mqtt"] },
		{ section: METER_LINK_SETTINGS.title, path: "sensor.link", isAmong: ["direct"] },
	],
	setUp: ["sensor.link", ...ON_LORAWAN.setUp],
	goals: [
		{
			title: "A sensor beyond Wi-Fi's reach",
			summary:
				"It sends a letterbox, a tank or a garden by LoRa to a second board, which tells Home Assistant.",
			values: { "sensor.link": "direct" },
			setUp: SENSOR_PATHS,
		},
		{
			title: "A sensor on LoRaWAN",
			summary: "It reports through a gateway, such as one of The Things Network.",
			values: { "sensor.link": "lorawan" },
			setUp: [...SENSOR_PATHS, ...ON_LORAWAN.setUp],
		},
		{
			title: "A sensor on Wi-Fi",
			summary:
				"It tells Home Assistant by itself, through your MQTT broker, and needs no second board.",
			values: { "sensor.link": "mqtt" },
			setUp: [...SENSOR_PATHS, ...BROKER_PATHS],
		},
	],
	messages: {
		hint: "On LoRaWAN it is sent as an uplink on port 3. Otherwise the display shows it.",
	},
	uses: SENSOR_USES,
	records: [EVENTS_RECORD, LEAD_RECORD, TOTALS_RECORD],
	restartsOn: [...ON_LORAWAN.restartsOn, LINK_SETTINGS, METER_LINK_SETTINGS, ...SENSOR_SECTIONS],
	checks: [...ON_LORAWAN.checks, checkSensors],
	pinNeeds,
	start: (services, radio) => new SensorRole(services, radio),
});
