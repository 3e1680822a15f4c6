import { MAX_INCOMING_BYTES } from "signalbox/net/mqtt";
import { Alarm } from "signalbox/system/clock";
import { textOrHex } from "signalbox/system/text";
import type { Core } from "./core";

const STATUS_MS = 60_000;
const SENDER = "MQTT";

/** Publishes the status and the messages of any role, and takes text for the display. */
export function bridgeToMqtt({ mqtt, inbox, log, roles, clock, battery, faults }: Core): void {
	const next = new Alarm(publishStatus);

	function publishStatus(): void {
		if (!mqtt.isOnline) return;
		const summary = {
			role: roles.roleName,
			uptime: clock.now(),
			battery: battery.read() ?? null,
			faults: faults.all,
		};
		mqtt.publish(
			`${mqtt.base}/status`,
			JSON.stringify({ ...summary, ...roles.running.status() }),
			true,
		);
		next.set(STATUS_MS);
	}

	mqtt.connected.subscribe(() => next.set(0));
	inbox.changed.subscribe((message) => {
		if (message && message.from !== SENDER)
			mqtt.publish(`${mqtt.base}/message`, JSON.stringify(message));
	});
	mqtt.received.subscribe((bytes) => {
		if (bytes) inbox.replace(SENDER, textOrHex(bytes));
		else log.warn(`MQTT: text for the display may hold ${MAX_INCOMING_BYTES} bytes`);
	});
}
