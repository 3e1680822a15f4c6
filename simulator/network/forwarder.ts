// Semtech's UDP packet forwarder protocol, version 2.
import { createSocket } from "node:dgram";
import { type Arrival, snrOf } from "../chips/lora-signal";
import type { Pacer } from "../pacer";
import { Beacons } from "./beacons";
import type { Gateway } from "./gateway";
import { channelOf, PLANS } from "./plans";

export interface ForwarderOptions {
	readonly host: string;
	readonly port: number;
	/** Sixteen hex digits. */
	readonly eui: string;
	/** On by default. The gateway hears no uplink while it sends one. */
	readonly sendsBeacons?: boolean;
	onNotice(text: string): void;
}

interface Downlink {
	readonly imme?: boolean;
	readonly tmst?: number;
	/** GPS time, in ms. */
	readonly tmms?: number;
	readonly freq: number;
	readonly datr: string | number;
	readonly data: string;
}

/** Since the last statistics. */
type Counts = Record<"uplinks" | "pushed" | "acknowledged" | "downlinks" | "sent", number>;

const VERSION = 2;
const Kind = {
	pushData: 0,
	pushAck: 1,
	pullData: 2,
	pullResponse: 3,
	pullAck: 4,
	txAck: 5,
} as const;
const KEEP_ALIVE_MS = 10_000;
/** ChirpStack expects statistics this often, and takes a gateway without them for one never seen. */
const STATISTICS_MS = 30_000;
const COUNTER_RANGE = 2 ** 32;
const IMMEDIATE_LEAD_MS = 20;

/** Hands the gateway to a real network server. Returns the function that ends it. */
export function forwardTo(gateway: Gateway, pacer: Pacer, options: ForwarderOptions): () => void {
	const { host, port, eui, sendsBeacons = true, onNotice } = options;
	const socket = createSocket("udp4");
	const beacons = new Beacons(gateway, () => gateway.now + pacer.unixOffset);
	beacons.isOn = sendsBeacons;
	let connected = false;
	let answered = false;
	let token = 0;
	let lastComplaint = "";
	let counts = noCounts();

	function send(kind: number, body?: object, echo = Buffer.of(++token >> 8, token)): void {
		const head = [Buffer.of(VERSION), echo, Buffer.of(kind), Buffer.from(eui, "hex")];
		if (connected) socket.send(Buffer.concat([...head, Buffer.from(JSON.stringify(body) ?? "")]));
	}

	function push(body: object): void {
		counts.pushed++;
		send(Kind.pushData, body);
	}

	function pushStatistics(): void {
		const stat = describeCounts(counts);
		counts = noCounts();
		push({ stat });
	}

	function complain(text: string): void {
		if (text !== lastComplaint) onNotice(`Gateway: ${text}`);
		lastComplaint = text;
	}

	socket.on("error", ({ message }) => complain(`${host}:${port} cannot be reached (${message})`));
	socket.on("message", (message) => {
		if (message[0] !== VERSION) return;
		if (message[3] === Kind.pullAck && !answered) onNotice(`Gateway: ${host}:${port} answers`);
		answered ||= message[3] === Kind.pullAck;
		if (message[3] === Kind.pushAck) counts.acknowledged++;
		if (message[3] !== Kind.pullResponse) return;
		counts.downlinks++;
		try {
			pacer.catchUp();
			const error = transmit(gateway, beacons, JSON.parse(String(message.subarray(4))).txpk);
			if (error === "NONE") counts.sent++;
			send(Kind.txAck, { txpk_ack: { error } }, message.subarray(1, 3));
		} catch (error) {
			complain(`a downlink cannot be read: ${(error as Error).message}`);
		}
	});
	socket.once("connect", () => {
		connected = true;
		send(Kind.pullData);
		pushStatistics();
	});
	socket.connect(port, host);
	const keepAlive = setInterval(() => send(Kind.pullData), KEEP_ALIVE_MS);
	const statistics = setInterval(pushStatistics, STATISTICS_MS);
	gateway.onUplink = (arrival) => {
		counts.uplinks++;
		push({ rxpk: [{ ...describe(arrival), tmms: Math.round(beacons.gpsNow) }] });
		// A real gateway is told its region. This one beacons in each that has the uplink's channel.
		for (const plan of PLANS) {
			const channels = [...plan.channels, ...plan.added];
			if (channelOf(channels, arrival.signal.frequency) >= 0) beacons.start(plan);
		}
	};
	return () => {
		clearInterval(statistics);
		clearInterval(keepAlive);
		connected = false;
		socket.close();
	};
}

function noCounts(): Counts {
	return { uplinks: 0, pushed: 0, acknowledged: 0, downlinks: 0, sent: 0 };
}

function describeCounts({ uplinks, pushed, acknowledged, downlinks, sent }: Counts): object {
	return {
		time: `${new Date().toISOString().slice(0, 19).replace("T", " ")} GMT`,
		rxnb: uplinks,
		rxok: uplinks,
		rxfw: uplinks,
		ackr: pushed === 0 ? 0 : Math.min(100, Math.round((100 * acknowledged) / pushed)),
		dwnb: downlinks,
		txnb: sent,
	};
}

/** The gateway's counter of microseconds. */
function counterAt(time: number): number {
	return Math.round(1000 * time) % COUNTER_RANGE;
}

function describe(arrival: Arrival): object {
	const { frequency, sf, bandwidth, bitRate, bytes, end } = arrival.signal;
	const lora = {
		modu: "LORA",
		datr: `SF${sf}BW${bandwidth / 1000}`,
		codr: "4/5",
		lsnr: Math.min(10, Math.round(snrOf(arrival))),
	};
	return {
		tmst: counterAt(end),
		chan: 0,
		rfch: 0,
		freq: Math.round(frequency / 100) / 10_000,
		stat: 1,
		...(bitRate ? { modu: "FSK", datr: bitRate } : lora),
		rssi: Math.round(arrival.rssi),
		size: bytes.length,
		data: Buffer.from(bytes).toString("base64"),
	};
}

/** Returns the protocol's word for the outcome. */
function transmit(gateway: Gateway, beacons: Beacons, downlink: Downlink): string {
	const { imme, tmst, tmms, freq, datr, data } = downlink;
	const [, sf = 0, kHz = 100] = /^SF(\d+)BW(\d+)$/.exec(String(datr)) ?? [];
	if (
		!(freq > 0) ||
		(sf === 0 && datr !== 50_000) ||
		(!imme && typeof (tmst ?? tmms) !== "number")
	) {
		throw new Error("it needs freq, datr, and tmst, tmms or imme");
	}
	let wait = IMMEDIATE_LEAD_MS;
	if (!imme && tmst !== undefined) wait = ((tmst - counterAt(gateway.now)) | 0) / 1000;
	else if (!imme) wait = Number(tmms) - beacons.gpsNow;
	if (wait < 0) return "TOO_LATE";
	const rate = { sf: Number(sf), bandwidth: 1000 * Number(kHz) };
	const slot = { start: gateway.now + wait, frequency: Math.round(freq * 1e6), ...rate };
	return gateway.send(slot, Buffer.from(data, "base64")) ? "NONE" : "COLLISION_PACKET";
}
