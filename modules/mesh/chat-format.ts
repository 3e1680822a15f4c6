// disaster.radio's messages: two ID bytes, a letter and a bar, then UTF-8.

import { concatBytes, encodeUtf8 } from "signalbox/system/bytes";
import { textOrHex } from "signalbox/system/text";

export const Type = Object.freeze({ chat: "c", position: "m", ack: "k" });
export const ID_LENGTH = 2;
const PREFIX_LENGTH = 4;
const BAR = 0x7c;
/** In the second ID byte of what a Signalbox writes. A stock browser counts from 0, and its console sends "00". */
export const OUR_ID = 0x8000;

export function encodeMessage(id: number, type: string, text: string): Uint8Array {
	return concatBytes(Uint8Array.of(id, id >> 8, type.charCodeAt(0), BAR), encodeUtf8(text));
}

export function hasPrefix(message: Uint8Array): boolean {
	return message[3] === BAR && message[2] >= 0x61 && message[2] <= 0x7a;
}

/** Undefined unless a Signalbox wrote it. */
export function ourIdOf(message: Uint8Array): number | undefined {
	const id = message[0] | (message[1] << 8);
	return id & OUR_ID && hasPrefix(message) ? id : undefined;
}

/** A stock console's direct message has no prefix, and starts with the address instead. */
export function decodeMessage(message: Uint8Array): { nick: string | undefined; text: string } {
	const end = message.indexOf(0, PREFIX_LENGTH);
	const body = message.subarray(
		hasPrefix(message) ? PREFIX_LENGTH : 0,
		end >= 0 && end === message.length - 1 ? end : undefined,
	);
	const line = textOrHex(body).replace(/^@[\da-f]{8} |[\r\n]+$/gi, "");
	const [lead = "", nick] = /^<([^<>]{1,32})> ?/.exec(line) ?? [];
	return { nick, text: line.slice(lead.length) };
}

export function decodePosition(text: string): [number, number] | undefined {
	const [, latitude, longitude] = /"pos": ?\[(-?[\d.]+), ?(-?[\d.]+)\]/.exec(text) ?? [];
	const position: [number, number] = [Number(latitude), Number(longitude)];
	return Math.abs(position[0]) <= 90 && Math.abs(position[1]) <= 180 ? position : undefined;
}
