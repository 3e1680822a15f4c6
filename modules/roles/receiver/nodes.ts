import { FrameType, readHeader } from "signalbox/direct/frames";
import { PairingHost } from "signalbox/direct/pairing-host";
import { readWishes, type Wishes } from "signalbox/links/home/sensor-topics";
import { formatId } from "signalbox/meter/frames";
import type { Receiver } from "signalbox/meter/receiver";
import type { Command } from "signalbox/net/mqtt";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import type { Packet } from "signalbox/radio/radio";
import { CARD_SETTINGS } from "signalbox/roles/common/card-settings";
import type { Using } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import { keepReport } from "./card-logs";
import { type NodeDevices, sensorDeviceId } from "./home";
import { changeNode, deleteNode, readNode, storedNodes } from "./node-file";
import { NodePublisher } from "./node-publisher";
import { takeReport } from "./reports";
import type { Roster } from "./roster";
import { type SilenceListener, SilenceWatch } from "./silence";

export const NODES_USES = Object.freeze([
	"backlog",
	"changed",
	"clock",
	"faults",
	"log",
	"mqtt",
	"settings",
	"time",
] as const);
type Services = Using<typeof NODES_USES>;

/** A recorded frame that is played again and again must not use up our airtime. */
const MIN_STALE_ANSWER_MS = 1000;
const FAULT = "nodes";

/** The receiver's side of the link to its sensor nodes. It shares the meters' channel. */
export class Nodes implements SilenceListener {
	/** Counts changes to any node, so that a page knows when to ask again. */
	revision = 0;
	/** Undefined until pairing is first opened. */
	pairing: PairingHost | undefined;
	readonly #services: Services;
	readonly #roster: Roster;
	readonly #devices: NodeDevices;
	readonly #receiver: Receiver;
	#publisher: NodePublisher | undefined;
	readonly #silence: SilenceWatch;
	#answeredStaleAt = -MIN_STALE_ANSWER_MS;

	constructor(services: Services, roster: Roster, devices: NodeDevices, receiver: Receiver) {
		const { mqtt, clock } = services;
		this.#services = services;
		this.#roster = roster;
		this.#devices = devices;
		this.#receiver = receiver;
		this.followBroker();
		this.#silence = new SilenceWatch(clock, roster.idsOf("sensor"), this);
		mqtt.commanded.subscribe(this.onCommand, this);
	}

	/** There is a publisher while the owner has entered a broker. */
	followBroker(): void {
		const hasBroker = this.#services.settings.get(MQTT_SETTINGS, "mqtt.host") !== "";
		this.#publisher?.close();
		this.#publisher = hasBroker ? new NodePublisher(this.#services, this.#roster) : undefined;
	}

	openPairing(): void {
		const { clock, changed } = this.#services;
		this.pairing ??= new PairingHost({
			clock,
			answer: (frame) => this.answer(frame),
			onChanged: () => changed.emit(),
		});
		this.pairing.open();
	}

	receive(packet: Packet): void {
		const header = readHeader(packet.bytes);
		if (header?.type === FrameType.report) this.guard(() => this.onReport(header.id, packet));
		else if (header) this.pairing?.receive(header, packet.bytes);
	}

	/** It goes to the node with each answer, until the node confirms it. Returns why not, if not. */
	wish(id: number, wishes: Wishes): string | undefined {
		const { output, isSilent } = readNode(id);
		if (wishes.output !== undefined && output === undefined) return "it has no output";
		if (wishes.output !== undefined && isSilent) return "it is silent, so its output is left alone";
		changeNode(id, (file) => {
			file.wishes = { ...file.wishes, ...wishes };
			if (wishes.output !== undefined) file.wishedAt = this.#services.time.now();
		});
		this.touch();
		return undefined;
	}

	/** Nodes have been paired, renamed or removed. */
	onRosterChanged(): void {
		const paired = this.#roster.idsOf("sensor");
		this.guard(() => {
			for (const id of storedNodes().filter((stored) => !paired.includes(stored))) {
				// The publisher deletes the file once the broker has forgotten the node.
				if (this.#publisher) this.#publisher.publish(id);
				else deleteNode(id);
			}
		});
		this.touch();
	}

	intervalOf(id: number): number | undefined {
		const file = this.guard(() => readNode(id));
		return file?.isSilent ? undefined : file?.interval;
	}

	unheardFor(id: number): number {
		const [heardAt, now] = [this.guard(() => readNode(id))?.heardAt, this.#services.time.now()];
		return heardAt && now ? now - heardAt : 0;
	}

	onSilent(id: number): void {
		if (!this.#roster.findOf("sensor", id)) return;
		this.#services.log.warn(`Node ${formatId(id)} has fallen silent`);
		this.guard(() =>
			changeNode(id, (file) => {
				file.isSilent = true;
				// A valve must not open hours after somebody has asked for it.
				file.wishes = { interval: file.wishes.interval };
			}),
		);
		this.#publisher?.publish(id);
		this.touch();
	}

	close(): void {
		this.#services.mqtt.commanded.unsubscribe(this);
		this.pairing?.close();
		this.#publisher?.close();
		this.#silence.close();
		this.#services.faults.clear(FAULT);
	}

	private onReport(id: number, packet: Packet): void {
		const { time, clock, faults, settings, backlog } = this.#services;
		const key = this.#roster.findOf("sensor", id)?.key;
		const circumstances = { now: time.now(), keepsEvents: this.#publisher !== undefined };
		const taken = key === undefined ? undefined : takeReport(id, key, packet, circumstances);
		this.#receiver.noteSender(id, taken !== undefined && taken.outcome !== "forged");
		if (!taken) return;
		const { outcome, answer, file, items, isNewLayout } = taken;
		this.#receiver.counts[outcome]++;
		if (outcome === "replayed") {
			if (clock.now() - this.#answeredStaleAt < MIN_STALE_ANSWER_MS) return;
			this.#answeredStaleAt = clock.now();
		}
		if (answer) this.answer(answer);
		if (!file) return;
		faults.clear(FAULT);
		if (items && settings.get(CARD_SETTINGS, "card.on"))
			backlog.add(() => this.guard(() => keepReport(id, items, circumstances.now)));
		this.#publisher?.publish(id);
		this.#silence.heard(id, file.interval ?? 0);
		if (isNewLayout) this.#devices.changed.emit(sensorDeviceId(id));
		this.touch();
	}

	private onCommand(command: Command): void {
		const id = /^[\da-f]{4}\//.test(command.path) ? Number.parseInt(command.path, 16) : undefined;
		if (id === undefined || !this.#roster.findOf("sensor", id)) return;
		const wishes = readWishes(command);
		const refusal = typeof wishes === "string" ? wishes : this.guard(() => this.wish(id, wishes));
		if (refusal) this.#services.log.warn(`MQTT: node ${formatId(id)}: ${refusal}`);
	}

	/** An answer that the duty cycle holds back would come too late. The node asks again. */
	private answer(frame: Uint8Array): void {
		const { channel } = this.#receiver;
		if (channel.waitFor(frame.length) === 0)
			channel.send({ length: frame.length, build: () => frame, urgent: true, isAnswer: true });
	}

	private touch(): void {
		this.revision++;
		this.#services.changed.emit();
	}

	private guard<T>(action: () => T): T | undefined {
		try {
			return action();
		} catch (error) {
			this.#services.faults.raise(FAULT, `a node's file has failed: ${describeError(error)}`);
			return undefined;
		}
	}
}
