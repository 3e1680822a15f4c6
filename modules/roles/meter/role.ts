import { METER_LINK_SETTINGS } from "signalbox/links/meter/settings";
import { meterTuning } from "signalbox/links/meter/tuning";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { declareRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import { SENDER_USES, startSender } from "./sender";
import { METER_SENDER_SETTINGS } from "./settings";

declareRole({
	name: "meter-sender",
	title: "Meter sender",
	summary: "Reads an electricity meter, and sends its readings by LoRa to a receiver.",
	settings: [METER_SENDER_SETTINGS, METER_LINK_SETTINGS],
	setUp: ["pins.serial"],
	uses: SENDER_USES,
	records: ["meter.sent", "meter.line"],
	restartsOn: [REGION_SETTINGS, METER_LINK_SETTINGS, METER_SENDER_SETTINGS],
	start(services, radio) {
		const tuning = meterTuning(services, radio);
		return typeof tuning === "string" ? idleRole("Meter", tuning) : startSender(services, tuning);
	},
});
