// The link's own frames. docs/meter.md has the layout.

import type { Key } from "signalbox/system/aes";
import { concatBytes, sameBytes, viewOf } from "signalbox/system/bytes";

export const FrameType = Object.freeze({ hello: 2, batch: 3, ack: 4, live: 5 });
const VERSION = 1;
const HEADER_LENGTH = 13;
const MIC_LENGTH = 8;
export const FRAME_OVERHEAD = HEADER_LENGTH + MIC_LENGTH;
/** Unix seconds, 256ths of a second, and the tag of the last stored batch. */
export const ACK_PAYLOAD_LENGTH = 9;

export interface LinkFrame {
	readonly type: number;
	/** The sender's, in both directions. */
	readonly id: number;
	/** A batch's number; in an ack, that of the last one stored; in a live frame, its time. */
	readonly sequence: number;
	/** Random. An ack repeats it, which shows that it is no replay. */
	readonly challenge: number;
	readonly payload: Uint8Array;
}

export function encodeFrame(
	key: Key,
	{ type, id, sequence, challenge, payload }: LinkFrame,
): Uint8Array {
	const header = Uint8Array.of(VERSION, type === FrameType.ack ? 1 : 0, id, id >> 8, type);
	const message = concatBytes(
		header,
		new Uint8Array(Uint32Array.of(sequence, challenge).buffer),
		payload,
	);
	return concatBytes(message, key.mic(message, MIC_LENGTH));
}

/** Whose frame it claims to be; undefined if it is not one of this link's, in this direction. */
export function claimedId(bytes: Uint8Array, fromReceiver: boolean): number | undefined {
	const isOurs =
		bytes.length >= FRAME_OVERHEAD && bytes[0] === VERSION && bytes[1] === Number(fromReceiver);
	return isOurs ? bytes[2] | (bytes[3] << 8) : undefined;
}

/** Undefined unless it was signed with this key. Ask `claimedId` first. */
export function decodeFrame(key: Key, bytes: Uint8Array): LinkFrame | undefined {
	const message = bytes.subarray(0, -MIC_LENGTH);
	if (!sameBytes(key.mic(message, MIC_LENGTH), bytes.subarray(-MIC_LENGTH))) return undefined;
	const view = viewOf(bytes);
	return {
		id: view.getUint16(2, true),
		type: bytes[4],
		sequence: view.getUint32(5, true),
		challenge: view.getUint32(9, true),
		payload: message.subarray(HEADER_LENGTH),
	};
}

/** Tells one batch from another. */
export function tagOf(key: Key, batch: Uint8Array): number {
	return viewOf(key.mic(batch)).getUint32(0, true);
}

/** `time` is Unix ms, or 0. */
export function encodeAck(time: number, tag: number): Uint8Array {
	const bytes = new Uint8Array(ACK_PAYLOAD_LENGTH);
	viewOf(bytes).setUint32(0, time / 1000, true);
	bytes[4] = (time % 1000) * 0.256;
	viewOf(bytes).setUint32(5, tag, true);
	return bytes;
}

export function decodeAck(bytes: Uint8Array): { time: number; tag: number } {
	const view = viewOf(bytes);
	return { time: 1000 * view.getUint32(0, true) + bytes[4] / 0.256, tag: view.getUint32(5, true) };
}

export function formatId(id: number): string {
	return id.toString(16).padStart(4, "0");
}
