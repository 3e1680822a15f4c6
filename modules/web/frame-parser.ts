// RFC 6455, section 5.

import { concatBytes } from "signalbox/system/bytes";

export const Opcode = Object.freeze({
	continuation: 0,
	text: 1,
	binary: 2,
	close: 8,
	ping: 9,
	pong: 10,
});
export const CloseCode = Object.freeze({
	normal: 1000,
	protocol: 1002,
	badText: 1007,
	tooBig: 1009,
});
export const MAX_MESSAGE_BYTES = 512;

export const FINAL = 0x80;
const RESERVED = 0x70;
const MASKED = 0x80;
const CONTROL = 0x08;
export const MAX_SHORT_LENGTH = 125;
export const LENGTH_FOLLOWS = 126;

/** Reads a client's frames from pieces of any size, holding one message at most. */
export class FrameParser {
	readonly #onMessage: (opcode: number, payload: Uint8Array) => void;
	#input: Uint8Array = new Uint8Array(0);
	#fragments: Uint8Array | undefined;
	#fragmentOpcode = 0;

	/** `onMessage` gets whole messages, and control frames. */
	constructor(onMessage: (opcode: number, payload: Uint8Array) => void) {
		this.#onMessage = onMessage;
	}

	/** Returns the code with which the connection must be closed, if the bytes break a rule. */
	push(bytes: Uint8Array): number | undefined {
		let input = concatBytes(this.#input, bytes);
		while (input.length >= 2) {
			const [first, second] = input;
			const shortLength = second & 0x7f;
			const headerLength = shortLength === LENGTH_FOLLOWS ? 8 : 6;
			if (this.breaksProtocol(first, second)) return CloseCode.protocol;
			if (shortLength > LENGTH_FOLLOWS) return CloseCode.tooBig;
			if (input.length < headerLength) break;
			const length = shortLength === LENGTH_FOLLOWS ? (input[2] << 8) | input[3] : shortLength;
			const before = first & CONTROL ? 0 : (this.#fragments?.length ?? 0);
			if (before + length > MAX_MESSAGE_BYTES) return CloseCode.tooBig;
			if (input.length < headerLength + length) break;

			const mask = input.subarray(headerLength - 4);
			const payload = input.slice(headerLength, headerLength + length);
			for (let i = 0; i < length; i++) payload[i] ^= mask[i & 3];
			input = input.subarray(headerLength + length);
			this.take(first, payload);
		}
		this.#input = input.slice();
		return undefined;
	}

	private breaksProtocol(first: number, second: number): boolean {
		const opcode = first & 0x0f;
		if (first & RESERVED || !(second & MASKED) || (opcode & 0x07) > Opcode.binary) return true;
		if (opcode & CONTROL) return !(first & FINAL) || (second & 0x7f) > MAX_SHORT_LENGTH;
		return (opcode === Opcode.continuation) !== (this.#fragments !== undefined);
	}

	private take(first: number, payload: Uint8Array): void {
		const opcode = first & 0x0f;
		if (opcode & CONTROL) {
			this.#onMessage(opcode, payload);
			return;
		}
		const message = this.#fragments ? concatBytes(this.#fragments, payload) : payload;
		if (opcode !== Opcode.continuation) this.#fragmentOpcode = opcode;
		this.#fragments = first & FINAL ? undefined : message;
		if (first & FINAL) this.#onMessage(this.#fragmentOpcode, message);
	}
}
