import { concatBytes, viewOf } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { RecordLog } from "signalbox/system/record-log";

/** "unknown": the board restarted before the outcome came. A broadcast is "delivered" once relayed. */
const STATES = Object.freeze([
	"received",
	"sending",
	"sent",
	"delivered",
	"failed",
	"unknown",
] as const);
export type DeliveryState = (typeof STATES)[number];

export interface ChatEntry {
	readonly source: number;
	readonly destination: number;
	/** Unix ms; 0 if the time was not known. */
	readonly time: number;
	readonly state: DeliveryState;
	/** As on the air, before any encryption. */
	readonly message: Uint8Array;
}

/** The destination of what is said on a private channel of another network. No node has it. */
export const PRIVATE_CHANNEL = 0;

export const MAX_HISTORY = 50;
const LOG = Object.freeze({ folder: "chat", version: 1, segmentBytes: 8000, maxSegments: 3 });
// A record is its kind and a state. A message goes on with Unix seconds, the source, the destination
// and its bytes; an outcome with its message's position. Numbers are u32, little-endian.
const MESSAGE = 0;
const OUTCOME = 1;
const MESSAGE_OFFSET = 14;

/** The latest messages. They stay in flash, and RAM holds where they are. */
export class ChatHistory {
	readonly #log = new RecordLog(LOG);
	readonly #positions = new Uint32Array(MAX_HISTORY);
	readonly #states = new Uint8Array(MAX_HISTORY);
	/** How many there have been since the start, the stored ones included. */
	count = 0;

	constructor() {
		for (const { position, bytes } of this.#log.records()) {
			const state = STATES[bytes[1]] === "sending" ? STATES.indexOf("unknown") : bytes[1];
			if (bytes[0] === MESSAGE) this.note(position, state);
			else this.#states[this.#positions.indexOf(viewOf(bytes).getUint32(2, true))] = state;
		}
	}

	get start(): number {
		return this.#log.start;
	}

	get end(): number {
		return this.#log.end;
	}

	/** The number of the oldest that is kept. */
	get first(): number {
		return Math.max(0, this.count - MAX_HISTORY);
	}

	/** Returns the entry's number. `stored` is its state for after a restart, if that differs. */
	add({ source, destination, time, state, message }: ChatEntry, stored = state): number {
		const numbers = new Uint8Array(Uint32Array.of(time / 1000, source, destination).buffer);
		const position = this.#log.append(
			concatBytes(Uint8Array.of(MESSAGE, STATES.indexOf(stored)), numbers, message),
		);
		return this.note(position, STATES.indexOf(state));
	}

	setState(number: number, state: DeliveryState, store = true): void {
		if (number < this.first) return;
		const slot = number % MAX_HISTORY;
		this.#states[slot] = STATES.indexOf(state);
		const position = new Uint8Array(this.#positions.slice(slot, slot + 1).buffer);
		if (store) this.#log.append(concatBytes(Uint8Array.of(OUTCOME, this.#states[slot]), position));
	}

	read(number: number): ChatEntry | undefined {
		if (number < this.first || number >= this.count) return undefined;
		const slot = number % MAX_HISTORY;
		const record = this.#log.read(this.#positions[slot]);
		if (record?.position !== this.#positions[slot]) return undefined;
		return entryOf(record.bytes, this.#states[slot]);
	}

	/** Grows from one message to the next, and stays the same over restarts. */
	idOf(number: number): number {
		return this.#positions[number % MAX_HISTORY];
	}

	/** Of the latest message from another node; 0 if there is none. */
	get lastReceivedId(): number {
		for (let number = this.count - 1; number >= this.first; number--)
			if (STATES[this.#states[number % MAX_HISTORY]] === "received") return this.idOf(number);
		return 0;
	}

	/** Reads all that flash holds, from `start` on. A record that only gives an outcome has no entry. */
	recordAt(position: number): { entry: ChatEntry | undefined; next: number } | undefined {
		const record = this.#log.read(position);
		if (!record) return undefined;
		const { bytes, next } = record;
		return { entry: bytes[0] === MESSAGE ? entryOf(bytes, bytes[1]) : undefined, next };
	}

	*entries(): Generator<ChatEntry> {
		for (let number = this.first; number < this.count; number++) {
			const entry = this.read(number);
			if (entry) yield entry;
		}
	}

	private note(position: number, state: number): number {
		this.#positions[this.count % MAX_HISTORY] = position;
		this.#states[this.count % MAX_HISTORY] = state;
		return this.count++;
	}
}

function entryOf(bytes: Uint8Array, state: number): ChatEntry {
	const view = viewOf(bytes);
	return {
		time: 1000 * view.getUint32(2, true),
		source: view.getUint32(6, true),
		destination: view.getUint32(10, true),
		state: STATES[state],
		message: bytes.subarray(MESSAGE_OFFSET),
	};
}

freezeGenerators(ChatHistory.prototype.entries);
