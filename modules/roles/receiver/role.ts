import { METER_LINK_SETTINGS } from "signalbox/links/meter/settings";
import { meterTuning } from "signalbox/links/meter/tuning";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import { declareRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import { RECEIVER_USES, ReceiverRole } from "./receiver";
import { PAIRING_SETTINGS } from "./settings";

declareRole({
	name: "meter-receiver",
	title: "Meter receiver",
	summary: "Keeps the readings of meter senders, and hands them to Home Assistant over MQTT.",
	settings: [METER_LINK_SETTINGS, PAIRING_SETTINGS],
	setUp: [],
	uses: RECEIVER_USES,
	records: ["meter.mqtt"],
	restartsOn: [REGION_SETTINGS, METER_LINK_SETTINGS, MQTT_SETTINGS],
	start(services, radio) {
		const tuning = meterTuning(services, radio);
		return typeof tuning === "string"
			? idleRole("Meter", tuning)
			: new ReceiverRole(services, tuning);
	},
});
