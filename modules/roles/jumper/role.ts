import { METER_LINK_SETTINGS } from "signalbox/links/meter/settings";
import { hertz, peerTuning } from "signalbox/links/peer-link";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import type { Radio } from "signalbox/radio/radio";
import { idleRole } from "signalbox/roles/common/idle-role";
import { wiredPin } from "signalbox/roles/common/wiring";
import { startSender } from "signalbox/roles/meter/sender";
import { METER_SENDER_SETTINGS } from "signalbox/roles/meter/settings";
import { ReceiverRole } from "signalbox/roles/receiver/receiver";
import type { Role, RunningRole, Services } from "signalbox/roles/role";

function start(services: Services, radio: Radio | undefined, receives: boolean): RunningRole {
	const values = services.settings.of(METER_LINK_SETTINGS);
	const tuning = peerTuning(services, radio, {
		frequency: values["meter.frequency"],
		spreadingFactor: values["meter.spreadingFactor"],
		bandwidth: hertz(values["meter.bandwidth"]),
		power: values["meter.power"],
	});
	if (typeof tuning === "string") return idleRole("Meter", tuning);
	return receives ? new ReceiverRole(services, tuning) : startSender(services, tuning);
}

function startByJumper(services: Services, radio: Radio | undefined): RunningRole {
	const jumper = wiredPin(services, "pins.jumper");
	if (!jumper) return idleRole("Meter", "Choose the jumper pin under Wiring");
	const pin = new jumper.io({ pin: jumper.pin, mode: jumper.io.InputPullUp });
	const isGrounded = pin.read() === 0;
	pin.close();
	return start(services, radio, isGrounded);
}

const SECTIONS = Object.freeze([
	REGION_SETTINGS,
	METER_LINK_SETTINGS,
	METER_SENDER_SETTINGS,
	MQTT_SETTINGS,
]);

export const METER_SENDER: Role = Object.freeze<Role>(
	{
		name: "meter-sender",
		restartsOn: SECTIONS,
		start: (services, radio) => start(services, radio, false),
	},
	true,
);

export const METER_RECEIVER: Role = Object.freeze<Role>(
	{
		name: "meter-receiver",
		restartsOn: SECTIONS,
		start: (services, radio) => start(services, radio, true),
	},
	true,
);

export const METER_BY_JUMPER: Role = Object.freeze<Role>(
	{ name: "meter", restartsOn: SECTIONS, start: startByJumper },
	true,
);
