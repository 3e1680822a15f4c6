// A LoRaWAN network for tests. Every frame is read and built by the lora-packet package.

import type { Arrival } from "../chips/lora-signal";
import type { Gateway } from "./gateway";
import { type LoraPacket, loraPacket } from "./lora-packet";
import { findChannel, type Plan } from "./plans";

export interface Credentials {
	readonly board: string;
	readonly devEui: string;
	readonly joinEui: string;
	readonly appKey: string;
}

export interface QueuedDownlink {
	readonly port?: number;
	readonly hex?: string;
	readonly mac?: string;
	readonly confirmed?: boolean;
}

export interface Uplink {
	readonly time: number;
	readonly fCnt: number;
	readonly port: number | null;
	readonly hex: string;
	readonly ack: boolean;
	readonly frequency: number;
	readonly sf: number;
}

/** How the network treats one device. Tests change it at any time. */
export interface Policy {
	window: 1 | 2;
	rxDelay: number;
	rx1Offset: number;
	rx2DataRate: number | undefined;
	cfList: boolean;
	answersJoins: boolean;
}

export interface Session {
	readonly devAddr: Buffer;
	readonly nwkSKey: Buffer;
	readonly appSKey: Buffer;
	readonly windows: Windows;
	nextFCntUp: number;
	fCntDown: number;
}

export interface Device extends Credentials {
	readonly policy: Policy;
	readonly uplinks: Uplink[];
	readonly queue: QueuedDownlink[];
	/** Why frames from this device were dropped. */
	readonly refusals: string[];
	lastDevNonce: number;
	session: Session | undefined;
}

interface Windows {
	readonly delay: number;
	readonly rx1Offset: number;
	readonly rx2DataRate: number;
}

interface Heard extends Arrival {
	readonly plan: Plan;
	readonly channel: number;
}

export const MAX_QUEUED = 16;
const MAX_REMEMBERED = 1000;
const NET_ID = Buffer.from("000013", "hex");
const FIRST_DEV_ADDR = 0x260b0000;

export class NetworkServer {
	readonly devices: Device[] = [];
	readonly #gateway: Gateway;
	#joins = 0;

	constructor(gateway: Gateway) {
		this.#gateway = gateway;
		gateway.onUplink = (arrival) => this.#receive(arrival);
	}

	register(credentials: Credentials): Device {
		const device: Device = {
			...credentials,
			policy: {
				window: 1,
				rxDelay: 1,
				rx1Offset: 0,
				rx2DataRate: undefined,
				cfList: true,
				answersJoins: true,
			},
			uplinks: [],
			queue: [],
			refusals: [],
			lastDevNonce: -1,
			session: undefined,
		};
		this.devices.push(device);
		return device;
	}

	#receive(arrival: Arrival): void {
		const found = findChannel(arrival.signal);
		if (!found) return;
		let packet: LoraPacket;
		try {
			packet = loraPacket.fromWire(Buffer.from(arrival.signal.bytes));
		} catch {
			return;
		}
		if (packet.isJoinRequestMessage()) this.#join(packet, { ...arrival, ...found });
		else if (packet.getDir() === "up") this.#takeUplink(packet, { ...arrival, ...found });
	}

	#join(request: LoraPacket, heard: Heard): void {
		const device = this.devices.find(({ devEui }) => devEui === request.DevEUI?.toString("hex"));
		if (!device) return;
		const appKey = Buffer.from(device.appKey, "hex");
		const devNonce = request.DevNonce as Buffer;
		let refusal: string | undefined;
		if (request.AppEUI?.toString("hex") !== device.joinEui) refusal = "wrong JoinEUI";
		else if (!loraPacket.verifyMIC(request, undefined, appKey)) refusal = "wrong AppKey";
		else if (devNonce.readUInt16BE() <= device.lastDevNonce) refusal = "DevNonce used before";
		if (refusal) {
			remember(device.refusals, `join: ${refusal}`);
			return;
		}
		device.lastDevNonce = devNonce.readUInt16BE();
		const { policy } = device;
		if (!policy.answersJoins) return;

		const joinNonce = bigEndian(++this.#joins, 3);
		const devAddr = bigEndian(FIRST_DEV_ADDR + this.#joins, 4);
		const { rx1Offset, rxDelay, rx2DataRate = heard.plan.rx2.dataRate } = policy;
		const fields = {
			MType: "Join Accept",
			AppNonce: joinNonce,
			NetID: NET_ID,
			DevAddr: devAddr,
			DLSettings: (rx1Offset << 4) | rx2DataRate,
			RxDelay: rxDelay,
			CFList: policy.cfList ? heard.plan.cfList : undefined,
		};
		const accept = loraPacket.fromFields(fields, undefined, undefined, appKey);
		const joinWindows = { delay: 5, rx1Offset: 0, rx2DataRate: heard.plan.rx2.dataRate };
		if (!this.#answer(device, heard, joinWindows, accept)) return;

		const keys = loraPacket.generateSessionKeys10(appKey, NET_ID, joinNonce, devNonce);
		device.session = {
			devAddr,
			nwkSKey: keys.NwkSKey,
			appSKey: keys.AppSKey,
			windows: { delay: rxDelay, rx1Offset, rx2DataRate },
			nextFCntUp: 0,
			fCntDown: 0,
		};
	}

	#takeUplink(packet: LoraPacket, heard: Heard): void {
		const device = this.devices.find(({ session }) =>
			session?.devAddr.equals(packet.DevAddr as Buffer),
		);
		const session = device?.session;
		if (!device || !session) return;
		const next = session.nextFCntUp;
		const fCnt = next + (((packet.getFCnt() as number) - next) & 0xffff);
		if (!loraPacket.verifyMIC(packet, session.nwkSKey, undefined, upperHalf(fCnt))) {
			remember(device.refusals, "uplink: wrong MIC, or a counter used before");
			return;
		}
		session.nextFCntUp = fCnt + 1;
		const port = packet.getFPort();
		const payload =
			port === null
				? Buffer.alloc(0)
				: loraPacket.decrypt(packet, session.appSKey, session.nwkSKey, upperHalf(fCnt));
		remember(device.uplinks, {
			time: heard.signal.end,
			fCnt,
			port,
			hex: payload.toString("hex"),
			ack: packet.getFCtrlACK() === true,
			frequency: heard.plan.channels[heard.channel],
			sf: heard.signal.sf,
		});

		if (device.queue.length === 0 && !packet.isConfirmed()) return;
		const downlink = buildDownlink(session, device.queue, packet.isConfirmed());
		if (!this.#answer(device, heard, session.windows, downlink)) return;
		device.queue.shift();
		session.fCntDown++;
	}

	#answer(device: Device, heard: Heard, windows: Windows, packet: LoraPacket): boolean {
		const { plan, channel, signal } = heard;
		const choices = [
			{ ...plan.rx1(channel, signal, windows.rx1Offset), delay: windows.delay },
			{ frequency: plan.rx2.frequency, dataRate: windows.rx2DataRate, delay: windows.delay + 1 },
		];
		return choices.slice(device.policy.window - 1).some(({ frequency, dataRate, delay }) => {
			const slot = { start: signal.end + 1000 * delay, frequency, ...plan.downlinkRate(dataRate) };
			return this.#gateway.send(slot, packet.getPHYPayload() as Buffer);
		});
	}
}

function buildDownlink(session: Session, queue: QueuedDownlink[], ack: boolean): LoraPacket {
	const { port = 1, hex = "", mac = "", confirmed = false } = queue[0] ?? {};
	const macAsPayload = mac.length > 30;
	const fields = {
		MType: confirmed ? "Confirmed Data Down" : "Unconfirmed Data Down",
		DevAddr: session.devAddr,
		FCtrl: { ACK: ack, FPending: queue.length > 1 },
		FCnt: session.fCntDown & 0xffff,
		FOpts: Buffer.from(macAsPayload ? "" : mac, "hex"),
		FPort: macAsPayload ? 0 : hex === "" ? undefined : port,
		payload: Buffer.from(macAsPayload ? mac : hex, "hex"),
	};
	const upper = upperHalf(session.fCntDown);
	const packet = loraPacket.fromFields(fields, session.appSKey, session.nwkSKey, undefined, upper);
	if (packet.getFPort() !== null) return packet;
	// The package signs only frames that have a port.
	const wire = packet.getPHYPayload() as Buffer;
	loraPacket.calculateMIC(packet, session.nwkSKey, undefined, upper).copy(wire, wire.length - 4);
	return packet;
}

function upperHalf(fCnt: number): Buffer {
	return bigEndian(fCnt >>> 16, 2).reverse();
}

function bigEndian(value: number, length: number): Buffer {
	const bytes = Buffer.alloc(length);
	bytes.writeUIntBE(value, 0, length);
	return bytes;
}

function remember<T>(list: T[], item: T): void {
	if (list.push(item) > MAX_REMEMBERED) list.shift();
}
