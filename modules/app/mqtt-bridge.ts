import { MAX_INCOMING_BYTES } from "signalbox/net/mqtt";
import { type Publication, Publisher } from "signalbox/net/publisher";
import { firmwareVersion } from "signalbox/system/build";
import { Alarm } from "signalbox/system/clock";
import { freezeGenerators } from "signalbox/system/generators";
import type { Message } from "signalbox/system/inbox";
import { textOrHex } from "signalbox/system/text";
import type { Core } from "./core";
import { Discovery } from "./discovery";

type Subject = "status" | "display";

const STATUS_MS = 60_000;
const SENDER = "MQTT";

/** Joins a board in any role to the broker, once it has reached one. Until then it takes no RAM. */
export function bridgeToMqtt(app: Core): void {
	const unsubscribe = app.mqtt.connected.subscribe(() => {
		unsubscribe();
		new Bridge(app);
		// The broker has kept what was announced before the sleep.
		if (app.life.mode !== "background") new Discovery(app);
	});
}

/** Publishes the status and the messages, and takes text for the display. */
class Bridge extends Publisher<Subject> {
	readonly #app: Core;
	readonly #nextStatus = new Alarm(this.publishStatus, this);

	constructor(app: Core) {
		super(app);
		this.#app = app;
		app.inbox.changed.subscribe(this.onMessage, this);
		app.mqtt.received.subscribe(this.onText, this);
	}

	protected subjects(): Subject[] {
		return ["status", "display"];
	}

	*publicationsOf(subject: Subject): Generator<Publication> {
		const { mqtt, inbox, roles, clock, battery, faults, network, packets } = this.#app;
		const retained = (name: string, value: object): Publication => ({
			topic: `${mqtt.base}/${name}`,
			text: JSON.stringify(value),
			retain: true,
		});
		if (subject === "display") {
			const text = (inbox.latest?.text ?? "").slice(0, MAX_INCOMING_BYTES).toWellFormed();
			yield retained("display", { text });
			return;
		}
		this.#nextStatus.set(STATUS_MS);
		yield retained("health", {
			battery: battery.read()?.percent ?? null,
			wifi_rssi: network.status.rssi,
			lora_rssi: packets.lastRssi ?? null,
		});
		const { running } = roles;
		// A sensor's readings have a topic of their own, and this one might not hold them.
		const status = { ...running.status(), ...running.link?.status(), readings: undefined };
		const summary = { role: roles.roleName, uptime: clock.now(), battery: battery.read() ?? null };
		yield retained("status", {
			...summary,
			version: firmwareVersion(),
			faults: faults.all,
			...status,
		});
	}

	private publishStatus(): void {
		this.publish("status");
	}

	private onMessage(message: Message | undefined): void {
		const { mqtt } = this;
		if (message && message.from !== SENDER)
			mqtt.publish(`${mqtt.base}/message`, JSON.stringify(message));
		this.publish("display");
	}

	private onText(bytes: Uint8Array | undefined): void {
		const { inbox, log } = this.#app;
		if (bytes) inbox.replace(SENDER, textOrHex(bytes));
		else log.warn(`MQTT: text for the display may hold ${MAX_INCOMING_BYTES} bytes`);
	}
}

freezeGenerators(Bridge.prototype.publicationsOf);
