// disaster.radio's messages: two ID bytes, a letter and a bar, then UTF-8.

import { concatBytes, decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { oneLine, textOrHex } from "signalbox/system/text";

export const Type = Object.freeze({ chat: "c", position: "m", ack: "k", name: "n" });
export const ID_LENGTH = 2;
export const PREFIX_LENGTH = 4;
const BAR = 0x7c;
const [LINE_FEED, ZERO, LESS_THAN] = [0x0a, 0x30, 0x3c];
const MAX_NICK_LENGTH = 32;
/** In the second ID byte of what a Signalbox writes. A stock browser counts from 0, and its console sends "00". */
export const OUR_ID = 0x8000;

export function encodeMessage(id: number, type: string, text: string): Uint8Array {
	return concatBytes(Uint8Array.of(id, id >> 8, type.charCodeAt(0), BAR), encodeUtf8(text));
}

/** A stock console without a nickname sends the bare line, which may well be `abc|def`. */
export function hasPrefix(message: Uint8Array): boolean {
	const [first, second, letter, bar] = message;
	if (bar !== BAR || letter < 0x61 || letter > 0x7a) return false;
	// The console's ID is "00". A browser's second byte is small, and ours has its top bit set.
	const isTyped = first >= 0x20 && first < 0x7f && second >= 0x20 && second < 0x7f;
	const hasNick = message[PREFIX_LENGTH] === LESS_THAN && message.at(-1) !== LINE_FEED;
	return !isTyped || hasNick || (first === ZERO && second === ZERO);
}

export function lineOf(nick: string, text: string): string {
	return nick === "" ? text : `<${nick}> ${text}`;
}

/** Up to a zero byte. Other networks cut a text in the middle of a character, which is then dropped. */
export function looseText(bytes: Uint8Array): string {
	const end = bytes.includes(0) ? bytes.indexOf(0) : bytes.length;
	for (let cut = end; cut >= Math.max(0, end - 3); cut--) {
		const text = decodeUtf8(bytes.subarray(0, cut));
		if (text !== undefined) return text.split("\n").map(oneLine).join("\n");
	}
	return bytes.subarray(0, end).toHex();
}

/** Any name, made fit to stand before a message. */
export function cleanNick(name: string): string {
	const short = oneLine(name.slice(0, MAX_NICK_LENGTH)).replace(/[<>]/g, "").trim();
	return short.isWellFormed() ? short : short.slice(0, -1);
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
	let line = textOrHex(body);
	// Few have either, and XS takes long to compile the pattern.
	if (line[0] === "@" || line.endsWith("\n") || line.endsWith("\r"))
		line = line.replace(/^@[\da-f]{8} |[\r\n]+$/gi, "");
	const [lead = "", nick] = /^<([^<>]{1,32})> ?/.exec(line) ?? [];
	return { nick, text: line.slice(lead.length) };
}

export function decodePosition(text: string): [number, number] | undefined {
	const [, latitude, longitude] = /"pos": ?\[(-?[\d.]+), ?(-?[\d.]+)\]/.exec(text) ?? [];
	const position: [number, number] = [Number(latitude), Number(longitude)];
	return Math.abs(position[0]) <= 90 && Math.abs(position[1]) <= 180 ? position : undefined;
}
