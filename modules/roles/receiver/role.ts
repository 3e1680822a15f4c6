import { METER_LINK_SETTINGS } from "signalbox/links/meter/settings";
import { meterTuning } from "signalbox/links/meter/tuning";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { BROKER_PATHS } from "signalbox/net/mqtt-settings";
import type { Radio } from "signalbox/radio/radio";
import { declareRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import type { DeclaredRole, RunningRole, Using } from "signalbox/roles/role";
import { RECEIVER_USES, ReceiverRole } from "./receiver";
import { checkNodes, NODE_SETTINGS, PAIRING_SETTINGS } from "./settings";

function start(
	services: Using<typeof RECEIVER_USES>,
	radio: Radio | undefined,
	pageTitle: string,
): RunningRole {
	const tuning = meterTuning(services, radio);
	return typeof tuning === "string"
		? idleRole("The receiver", tuning)
		: new ReceiverRole(services, tuning, pageTitle);
}

const RECEIVER = Object.freeze({
	name: "receiver",
	title: "Receiver",
	summary: "Takes the readings of up to 32 sensors and meters, and hands them to Home Assistant.",
	settings: [METER_LINK_SETTINGS, NODE_SETTINGS, PAIRING_SETTINGS],
	setUp: BROKER_PATHS,
	uses: RECEIVER_USES,
	records: ["meter.mqtt"],
	restartsOn: [REGION_SETTINGS, METER_LINK_SETTINGS],
	checks: [checkNodes],
	start: (services, radio) => start(services, radio, "Nodes"),
} satisfies DeclaredRole<(typeof RECEIVER_USES)[number]>);

declareRole(RECEIVER);
declareRole({
	...RECEIVER,
	name: "meter-receiver",
	summary: "Is the receiver, under the name that it first had.",
	isFormerName: true,
	// `POST /api/display` names a page by its title.
	start: (services, radio) => start(services, radio, "Meters"),
});
