// A LoRaWAN network for tests, on the lora-packet package. It runs no ADR of its own.
import { type Arrival, snrOf } from "../chips/lora-signal";
import { Beacons } from "./beacons";
import {
	type Credentials,
	type Device,
	newDevice,
	type QueuedDownlink,
	remember,
	type Session,
	type SessionKeys,
	type Windows,
} from "./device";
import { buildAccept, buildDownlink, isAuthenticJoin, openUplink } from "./frames";
import type { Gateway } from "./gateway";
import { type LoraPacket, loraPacket } from "./lora-packet";
import { answerCommands, splitCommands } from "./mac";
import { channelOf, dataRateOf, findPlan, PLANS, type Plan, type Rate } from "./plans";

interface Heard extends Arrival {
	readonly plan: Plan;
	readonly channel: number;
	readonly frequency: number;
	readonly dataRate: number;
}

export const MAX_QUEUED = 16;
const FIRST_DEV_ADDR = 0x260b0000;
const JOIN_DELAY_SECONDS = 5;
const CLASS_C_LEAD_MS = 100;
const CLASS_B_BIT = 0x10;

export class NetworkServer {
	readonly devices: Device[] = [];
	readonly beacons: Beacons;
	/** Called after each frame that it has acted on. */
	onChange: (() => void) | undefined;
	readonly #gateway: Gateway;
	readonly #unixTime: () => number;

	constructor(gateway: Gateway, unixTime: () => number) {
		this.#gateway = gateway;
		this.#unixTime = unixTime;
		this.beacons = new Beacons(gateway, unixTime);
		gateway.onUplink = (arrival) => this.#receive(arrival);
	}

	register(credentials: Credentials): Device {
		const device = newDevice(credentials);
		this.devices.push(device);
		return device;
	}

	/** Activation by personalisation. */
	activate(device: Device, region: string, keys: SessionKeys): void {
		device.session = newSession(findPlan(region), keys, false);
	}

	/** For a class C device, or in the next ping slot of a class B one. Returns false if the gateway is busy. */
	sendNow(session: Session, downlink: QueuedDownlink): boolean {
		const { isClassB, pings, devAddr, region } = session;
		if (isClassB && pings) {
			const slot = this.beacons.nextSlot(findPlan(region), { ...pings, devAddr }, CLASS_C_LEAD_MS);
			return this.#gateway.send(slot, buildDownlink(session, downlink));
		}
		const { rx2Frequency: frequency, rx2DataRate } = session.windows;
		const rate = findPlan(session.region).rates[rx2DataRate] as Rate;
		const slot = { start: this.#gateway.now + CLASS_C_LEAD_MS, frequency, ...rate };
		return this.#gateway.send(slot, buildDownlink(session, downlink));
	}

	#receive(arrival: Arrival): void {
		let packet: LoraPacket;
		try {
			packet = loraPacket.fromWire(Buffer.from(arrival.signal.bytes));
		} catch {
			return;
		}
		if (packet.DevEUI) this.#join(packet, arrival);
		else if (packet.getDir() === "up" && packet.DevAddr) this.#takeUplink(packet, arrival);
		this.onChange?.();
	}

	#join(request: LoraPacket, arrival: Arrival): void {
		const device = this.devices.find(({ devEui }) => devEui === request.DevEUI?.toString("hex"));
		const former = request.RejoinType && device?.session;
		const region = former?.region ?? device?.region;
		const heard = (region ? [findPlan(region)] : PLANS)
			.map((plan) => locate(arrival, plan, former?.channels ?? plan.channels))
			.find(Boolean);
		if (!device || !heard) return;
		const refusal = checkJoin(request, device);
		if (refusal) remember(device.refusals, `join: ${refusal}`);
		if (refusal || !device.policy.answersJoins) return;

		const { plan } = heard;
		const { rx1Offset, rxDelay, rx2DataRate = plan.rx2.dataRate, cfList } = device.policy;
		const { wire, keys } = buildAccept(request, device, {
			joinNonce: ++device.joinNonce,
			devAddr: FIRST_DEV_ADDR + 256 * this.devices.indexOf(device) + (device.joinNonce % 256),
			dlSettings: (rx1Offset << 4) | rx2DataRate,
			rxDelay,
			cfList: cfList ? plan.cfList : undefined,
		});
		const session = newSession(plan, keys, cfList);
		const windows = { ...(former ?? session).windows, delay: JOIN_DELAY_SECONDS };
		if (!this.#answer(device, heard, windows, wire)) return;
		Object.assign(session.windows, { delay: rxDelay, rx1Offset, rx2DataRate });
		const kept = request.RejoinType?.[0] === 2 && former;
		device.session = kept
			? { ...session, windows: kept.windows, channels: kept.channels }
			: session;
	}

	#takeUplink(packet: LoraPacket, arrival: Arrival): void {
		const devAddr = packet.DevAddr?.toString("hex");
		const device = this.devices.find(({ session }) => session?.devAddr === devAddr);
		const session = device?.session;
		if (!device || !session) return;
		const plan = findPlan(session.region);
		// The answer that confirms a new channel may come on that very channel.
		const offered = [...session.channels];
		for (const request of session.asked.map((hex) => Buffer.from(hex, "hex"))) {
			if (request[0] === 0x07 && request.length === 6 && !plan.rx1Frequency) {
				offered[request[1]] = 100 * request.readUIntLE(2, 3);
			}
		}
		const heard = locate(arrival, plan, session.channels) ?? locate(arrival, plan, offered);
		if (!heard) return;

		const last = Math.max(0, session.nextFCntUp - 1);
		const fCnt = last + (((packet.getFCnt() as number) - last) & 0xffff);
		const content = openUplink(packet, session, { ...heard, fCnt });
		const former = fCnt < session.nextFCntUp ? device.uplinks.at(-1) : undefined;
		if (!content || (former && former.hex !== content.hex)) {
			remember(device.refusals, "uplink: wrong MIC, or a counter used before");
			return;
		}
		const { signal, frequency, dataRate } = heard;
		const uplink = former ?? {
			...content,
			time: signal.end,
			fCnt,
			port: packet.getFPort(),
			confirmed: packet.isConfirmed(),
			ack: packet.getFCtrlACK() === true,
			adrAckReq: packet.getFCtrlADRACKReq() === true,
			classB: ((packet.FCtrl?.[0] ?? 0) & CLASS_B_BIT) !== 0,
			frequency,
			dataRate,
			sf: signal.sf,
			power: signal.power,
			copies: 0,
		};
		if (uplink.copies++ === 0) remember(device.uplinks, uplink);
		session.nextFCntUp = fCnt + 1;
		session.isClassB = uplink.classB;

		const margin = snrOf(arrival) + 2.5 * (signal.sf - 4);
		const answers = answerCommands(session, content.mac, margin, this.#unixTime());
		if (session.pings) this.beacons.start(plan);
		const isDue = device.queue.length > 0 || answers || uplink.confirmed || uplink.adrAckReq;
		if (!isDue || !device.policy.answersUplinks) return;
		const { mac = "", hex = "" } = device.queue[0] ?? {};
		// Beside a payload, commands have only FOpts. What does not fit waits its turn.
		const takesQueued = device.queue.length > 0 && (hex === "" || (answers + mac).length <= 30);
		const downlink = takesQueued ? { ...device.queue[0], mac: answers + mac } : { mac: answers };
		const wire = buildDownlink(session, downlink, {
			acknowledges: uplink.confirmed ? fCnt : undefined,
			pending: device.queue.length > Number(takesQueued),
		});
		if (!this.#answer(device, heard, session.windows, wire) || !takesQueued) return;
		device.queue.shift();
		session.asked = splitCommands(mac, "down").map((command) => command.toString("hex"));
	}

	#answer({ policy }: Device, heard: Heard, windows: Windows, wire: Buffer): boolean {
		const { plan, channel, signal } = heard;
		const lowest = windows.downlinkDwell ? 2 : 0;
		const first = {
			frequency: windows.rx1Frequencies[channel] ?? plan.rx1Frequency?.(channel) ?? heard.frequency,
			dataRate: Math.max(lowest, plan.rx1DataRate(heard.dataRate, windows.rx1Offset)),
		};
		const second = { frequency: windows.rx2Frequency, dataRate: windows.rx2DataRate };
		return [first, second].some(({ frequency, dataRate }, index) => {
			const start = signal.end + 1000 * (windows.delay + index);
			const slot = { start, frequency, ...(plan.rates[dataRate] as Rate) };
			return index + 1 >= policy.window && this.#gateway.send(slot, wire);
		});
	}
}

function locate(arrival: Arrival, plan: Plan, channels: Plan["channels"]): Heard | undefined {
	const channel = channelOf(channels, arrival.signal.frequency);
	const dataRate = dataRateOf(plan, arrival.signal);
	if (channel < 0 || dataRate < 0) return undefined;
	return { ...arrival, plan, channel, dataRate, frequency: channels[channel] as number };
}

/** Why the request is refused, if it is. Otherwise it is noted. */
function checkJoin(request: LoraPacket, device: Device): string | undefined {
	const { AppEUI, DevNonce, RejoinType } = request;
	if (AppEUI && AppEUI.toString("hex") !== device.joinEui) return "wrong JoinEUI";
	if (!isAuthenticJoin(request, device, device.session)) return "wrong AppKey";
	if (DevNonce && DevNonce.readUInt16BE() <= device.lastDevNonce) return "DevNonce used before";
	if (DevNonce) device.lastDevNonce = DevNonce.readUInt16BE();
	if (RejoinType) remember(device.rejoins, RejoinType[0]);
	return undefined;
}

function newSession(plan: Plan, keys: SessionKeys, withAdded: boolean): Session {
	return {
		...keys,
		region: plan.name,
		channels: [...plan.channels, ...(withAdded ? plan.added : [])],
		windows: {
			delay: 1,
			rx1Offset: 0,
			rx2Frequency: plan.rx2.frequency,
			rx2DataRate: plan.rx2.dataRate,
			rx1Frequencies: {},
			downlinkDwell: false,
		},
		nextFCntUp: 0,
		fCntDown: [0, 0],
		lastConfirmedDown: 0,
		asked: [],
	};
}
