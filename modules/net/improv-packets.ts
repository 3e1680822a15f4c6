// The packets of Improv Wi-Fi on a serial port: https://www.improv-wifi.com/serial/
// A packet is "IMPROV", the version, a type, a length, that many bytes, and the sum of all before.

import { concatBytes, decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";

export const PacketType = Object.freeze({ state: 1, error: 2, command: 3, result: 4 });

const HEADER = "IMPROV\x01";
/** The bytes of a packet follow each other closely. After this, one that was cut off is given up. */
const PATIENCE_MS = 500;

export interface PacketListener {
	/** Bytes that belong to no packet, or to the start of a header. */
	onText(bytes: Uint8Array): void;
	/** The last letters of the text have turned out to be a header. */
	onHeader(): void;
	/** The data is undefined if the sum is wrong. */
	onPacket(type: number, data: Uint8Array | undefined): void;
}

function sumOf(bytes: Iterable<number>): number {
	let sum = 0;
	for (const byte of bytes) sum += byte;
	return sum & 0xff;
}

/** Takes the packets out of what is typed on a console. */
export class PacketFinder {
	readonly #listener: PacketListener;
	#matched = 0;
	/** What has followed a header so far. */
	#rest: number[] | undefined;
	#lastAt = 0;

	constructor(listener: PacketListener) {
		this.#listener = listener;
	}

	take(bytes: Uint8Array, now: number): void {
		if (now - this.#lastAt > PATIENCE_MS) this.#rest = undefined;
		this.#lastAt = now;
		let textFrom = 0;
		for (let at = 0; at < bytes.length; at++) {
			if (this.#rest) {
				this.add(this.#rest, bytes[at]);
			} else if (this.endsHeader(bytes[at])) {
				this.#listener.onText(bytes.subarray(textFrom, at));
				this.#listener.onHeader();
				this.#rest = [];
			} else continue;
			textFrom = at + 1;
		}
		this.#listener.onText(bytes.subarray(textFrom));
	}

	private endsHeader(byte: number): boolean {
		if (byte !== HEADER.charCodeAt(this.#matched)) this.#matched = 0;
		if (byte !== HEADER.charCodeAt(this.#matched)) return false;
		this.#matched = (this.#matched + 1) % HEADER.length;
		return this.#matched === 0;
	}

	private add(rest: number[], byte: number): void {
		const [type, length] = rest;
		if (rest.length < 2 || rest.length < 2 + length) {
			rest.push(byte);
			return;
		}
		const isWhole = sumOf([...encodeUtf8(HEADER), ...rest]) === byte;
		this.#rest = undefined;
		this.#listener.onPacket(type, isWhole ? Uint8Array.from(rest.slice(2)) : undefined);
	}
}

/** On a line of its own, since a client looks for packets only at the start of a line. */
export function encodePacket(type: number, data: Uint8Array): Uint8Array {
	const packet = concatBytes(encodeUtf8(HEADER), Uint8Array.of(type, data.length), data);
	return concatBytes(encodeUtf8("\r\n"), packet, Uint8Array.of(sumOf(packet)), encodeUtf8("\r\n"));
}

/** A command's number, and then its texts, each after its length. */
export function encodeResult(command: number, texts: readonly string[]): Uint8Array {
	const body = concatBytes(
		...texts.map(encodeUtf8).flatMap((text) => [Uint8Array.of(text.length), text]),
	);
	return encodePacket(PacketType.result, concatBytes(Uint8Array.of(command, body.length), body));
}

/** The texts of a command, which has the form of a result. Undefined if it is malformed. */
export function decodeTexts(data: Uint8Array): string[] | undefined {
	if (data[1] !== data.length - 2) return undefined;
	const texts: string[] = [];
	for (let at = 2; at < data.length; at += 1 + data[at]) {
		const end = at + 1 + data[at];
		const text = end <= data.length ? decodeUtf8(data.subarray(at + 1, end)) : undefined;
		if (text === undefined) return undefined;
		texts.push(text);
	}
	return texts;
}
