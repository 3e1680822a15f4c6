// LoRaWAN 1.0.4, section 4.

import { concatBytes, sameBytes, viewOf } from "signalbox/system/bytes";
import { BLOCK_LENGTH, type Key } from "./crypto";

const MessageType = Object.freeze({
	unconfirmedUp: 0x40,
	unconfirmedDown: 0x60,
	confirmedUp: 0x80,
	confirmedDown: 0xa0,
});

/** Bits of FCtrl. */
export const Flag = Object.freeze({ adr: 0x80, adrAckRequest: 0x40, ack: 0x20, pending: 0x10 });

const OPTIONS_LENGTH_MASK = 0x0f;
/** MHDR, DevAddr, FCtrl and FCnt. */
const HEADER_LENGTH = 8;
const MIC_LENGTH = 4;
/** What a frame with a port and no options adds to its payload. */
export const FRAME_OVERHEAD = HEADER_LENGTH + 1 + MIC_LENGTH;

const UP = 0;
const DOWN = 1;
const ENCRYPTION_BLOCK = 0x01;
const MIC_BLOCK = 0x49;

export interface SessionKeys {
	readonly devAddr: number;
	readonly network: Key;
	readonly application: Key;
}

export interface DataFrame {
	readonly confirmed: boolean;
	readonly flags: number;
	/** All 32 bits. */
	readonly fCnt: number;
	readonly options: Uint8Array;
	readonly port: number | undefined;
	readonly payload: Uint8Array;
}

export function encodeUplink(keys: SessionKeys, frame: DataFrame): Uint8Array {
	const { fCnt, options, port } = frame;
	const header = new Uint8Array(HEADER_LENGTH);
	header[0] = frame.confirmed ? MessageType.confirmedUp : MessageType.unconfirmedUp;
	header[5] = frame.flags | options.length;
	viewOf(header).setUint32(1, keys.devAddr, true);
	viewOf(header).setUint16(6, fCnt, true);

	const message =
		port === undefined
			? concatBytes(header, options)
			: concatBytes(
					header,
					options,
					Uint8Array.of(port),
					cipher(keys, UP, fCnt, port, frame.payload),
				);
	return concatBytes(message, sign(keys, UP, fCnt, message));
}

/**
 * Undefined for anything but a downlink for this session with a counter of at least `nextFCnt`.
 * A replay fails its MIC, since its counter is taken to be 65,536 further on.
 */
export function decodeDownlink(
	keys: SessionKeys,
	nextFCnt: number,
	bytes: Uint8Array,
): DataFrame | undefined {
	const confirmed = bytes[0] === MessageType.confirmedDown;
	if (!confirmed && bytes[0] !== MessageType.unconfirmedDown) return undefined;
	const portOffset = HEADER_LENGTH + (bytes[5] & OPTIONS_LENGTH_MASK);
	if (bytes.length < portOffset + MIC_LENGTH) return undefined;
	const view = viewOf(bytes);
	if (view.getUint32(1, true) !== keys.devAddr) return undefined;

	const fCnt = nextFCnt + ((view.getUint16(6, true) - nextFCnt) & 0xffff);
	const message = bytes.subarray(0, -MIC_LENGTH);
	if (fCnt > 0xffffffff) return undefined;
	if (!sameBytes(sign(keys, DOWN, fCnt, message), bytes.subarray(-MIC_LENGTH))) return undefined;

	const options = message.subarray(HEADER_LENGTH, portOffset);
	const port: number | undefined = message[portOffset];
	// MAC commands travel in the options or on port 0, never both (4.3.1.6).
	if (port === 0 && options.length > 0) return undefined;
	const payload = cipher(keys, DOWN, fCnt, port, message.subarray(portOffset + 1));
	return { confirmed, flags: bytes[5] & ~OPTIONS_LENGTH_MASK, fCnt, options, port, payload };
}

function cipher(
	keys: SessionKeys,
	direction: number,
	fCnt: number,
	port: number | undefined,
	payload: Uint8Array,
): Uint8Array {
	const key = port === 0 ? keys.network : keys.application;
	return key.encryptStream(block(ENCRYPTION_BLOCK, keys, direction, fCnt, 1), payload);
}

function sign(keys: SessionKeys, direction: number, fCnt: number, message: Uint8Array): Uint8Array {
	const first = block(MIC_BLOCK, keys, direction, fCnt, message.length);
	return keys.network.mic(concatBytes(first, message));
}

function block(
	kind: number,
	{ devAddr }: SessionKeys,
	direction: number,
	fCnt: number,
	lastByte: number,
): Uint8Array {
	const bytes = new Uint8Array(BLOCK_LENGTH);
	const view = viewOf(bytes);
	bytes[0] = kind;
	bytes[5] = direction;
	view.setUint32(6, devAddr, true);
	view.setUint32(10, fCnt, true);
	bytes[15] = lastByte;
	return bytes;
}
