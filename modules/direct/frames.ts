// The frames between a sensor node and its receiver. docs/receiver.md has the layout.

import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { concatBytes, sameBytes } from "signalbox/system/bytes";

export const FrameType = Object.freeze({
	report: 1,
	answer: 2,
	// Those of pairing, in their order.
	promise: 3,
	offer: 4,
	reveal: 5,
	accepted: 6,
	refused: 7,
});

/** A meter's frames, on the same channel, start with 1. */
const VERSION = 2;
export const HEADER_LENGTH = 4;
const MIC_LENGTH = 8;
export const SEALED_OVERHEAD = HEADER_LENGTH + MIC_LENGTH;

export interface Header {
	readonly type: number;
	/** The node's, in both directions. */
	readonly id: number;
}

export function plainFrame({ type, id }: Header, ...parts: Uint8Array[]): Uint8Array {
	return concatBytes(Uint8Array.of(VERSION, type, id, id >> 8), ...parts);
}

/** Undefined if the frame is not one of this link's. */
export function readHeader(frame: Uint8Array): Header | undefined {
	if (frame.length < HEADER_LENGTH || frame[0] !== VERSION) return undefined;
	return { type: frame[1], id: frame[2] | (frame[3] << 8) };
}

/**
 * Encrypts and authenticates frames. The MIC is taken over the plain text and then serves as the
 * cipher's nonce, as in RFC 5297, so a node that has lost its counter gives nothing away.
 */
export class LinkKey {
	readonly #encryption: Key;
	readonly #integrity: Key;

	constructor(hex: string) {
		const purposes = new Uint8Array(2 * BLOCK_LENGTH).fill(1).fill(2, BLOCK_LENGTH);
		const keys = new Key(Uint8Array.fromHex(hex)).encryptBlocks(purposes);
		this.#encryption = new Key(keys.subarray(0, BLOCK_LENGTH));
		this.#integrity = new Key(keys.subarray(BLOCK_LENGTH));
	}

	/** A frame that is sealed as the answer to `question` opens as the answer to no other. */
	seal(header: Header, plain: Uint8Array, question?: Uint8Array): Uint8Array {
		const mic = this.micOf(plainFrame(header), plain, question);
		return plainFrame(header, this.crypt(mic, plain), mic);
	}

	/** Undefined for a frame under another key, or one that was changed on the way. */
	open(frame: Uint8Array, question?: Uint8Array): Uint8Array | undefined {
		if (frame.length < SEALED_OVERHEAD) return undefined;
		const mic = frame.subarray(-MIC_LENGTH);
		const plain = this.crypt(mic, frame.subarray(HEADER_LENGTH, -MIC_LENGTH));
		const expected = this.micOf(frame.subarray(0, HEADER_LENGTH), plain, question);
		return sameBytes(mic, expected) ? plain : undefined;
	}

	private micOf(header: Uint8Array, plain: Uint8Array, question?: Uint8Array): Uint8Array {
		const asked = question?.subarray(-MIC_LENGTH) ?? new Uint8Array(0);
		return this.#integrity.mic(concatBytes(header, asked, plain), MIC_LENGTH);
	}

	private crypt(mic: Uint8Array, bytes: Uint8Array): Uint8Array {
		const counter = new Uint8Array(BLOCK_LENGTH);
		counter.set(mic);
		return this.#encryption.encryptStream(counter, bytes);
	}
}
