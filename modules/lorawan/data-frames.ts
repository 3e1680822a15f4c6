// LoRaWAN 1.0.4 and 1.1, section 4.

import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { concatBytes, sameBytes, viewOf } from "signalbox/system/bytes";
import type { Counters, Session } from "./session";

const MessageType = Object.freeze({
	unconfirmedUp: 0x40,
	unconfirmedDown: 0x60,
	confirmedUp: 0x80,
	confirmedDown: 0xa0,
});

/** The other bits of MHDR are reserved, and a receiver ignores them. */
export const TYPE_AND_MAJOR = 0xe3;

/** Bits of FCtrl. The last is a downlink's "pending", and an uplink's "class B". */
export const Flag = Object.freeze({
	adr: 0x80,
	adrAckRequest: 0x40,
	ack: 0x20,
	pending: 0x10,
	classB: 0x10,
});

export const MAX_OPTIONS_LENGTH = 0x0f;
/** MHDR, DevAddr, FCtrl and FCnt. */
const HEADER_LENGTH = 8;
const MIC_LENGTH = 4;
/** What a frame with a port and no options adds to its payload. */
export const FRAME_OVERHEAD = HEADER_LENGTH + 1 + MIC_LENGTH;

const UP = 0;
const DOWN = 1;
const ENCRYPTION_BLOCK = 0x01;
const MIC_BLOCK = 0x49;

export interface DataFrame {
	readonly confirmed: boolean;
	readonly flags: number;
	/** All 32 bits. */
	readonly fCnt: number;
	readonly options: Uint8Array;
	readonly port: number | undefined;
	readonly payload: Uint8Array;
}

/** What the MIC of a LoRaWAN 1.1 uplink covers besides the frame. */
export interface UplinkContext {
	/** The counter of the downlink that is acknowledged. */
	readonly confFCnt: number;
	readonly dataRate: number;
	readonly channel: number;
}

/** Builds and reads the data frames of one session. */
export class FrameCodec {
	readonly #devAddr: number;
	readonly #minor: number;
	readonly #application: Key;
	readonly #forwarding: Key;
	readonly #serving: Key;
	readonly #encryption: Key;

	constructor({ devAddr, minor, keys }: Pick<Session, "devAddr" | "minor" | "keys">) {
		const open = (hex: string): Key => new Key(Uint8Array.fromHex(hex));
		this.#devAddr = devAddr;
		this.#minor = minor;
		this.#application = open(keys.appSKey);
		this.#forwarding = open(keys.fNwkSIntKey);
		this.#serving = minor ? open(keys.sNwkSIntKey) : this.#forwarding;
		this.#encryption = minor ? open(keys.nwkSEncKey) : this.#forwarding;
	}

	encodeUplink(frame: DataFrame, context: UplinkContext): Uint8Array {
		const { fCnt, flags, port, options, payload } = frame;
		const portOffset = HEADER_LENGTH + options.length;
		const length = port === undefined ? portOffset : portOffset + 1 + payload.length;
		// The MIC covers a block and then the message, so the frame is built behind that block.
		const { buffer } = this.block(MIC_BLOCK, UP, fCnt, length, length + MIC_LENGTH);
		const signed = new Uint8Array(buffer, 0, BLOCK_LENGTH + length);
		const bytes = new Uint8Array(buffer, BLOCK_LENGTH);
		const view = new DataView(buffer, BLOCK_LENGTH);
		bytes[0] = frame.confirmed ? MessageType.confirmedUp : MessageType.unconfirmedUp;
		bytes[5] = flags | options.length;
		view.setUint32(1, this.#devAddr, true);
		view.setUint16(6, fCnt, true);
		if (options.length > 0) bytes.set(this.cipherOptions(UP, fCnt, false, options), HEADER_LENGTH);
		if (port !== undefined) {
			bytes[portOffset] = port;
			bytes.set(this.cipher(UP, fCnt, port, payload), portOffset + 1);
		}

		const mic = this.#forwarding.mic(signed);
		if (this.#minor === 0) bytes.set(mic, length);
		else {
			const confFCnt = flags & Flag.ack ? context.confFCnt : 0;
			signed.set([confFCnt, confFCnt >> 8, context.dataRate, context.channel], 1);
			bytes.set(concatBytes(this.#serving.mic(signed, 2), mic.subarray(0, 2)), length);
		}
		// A copy, so that a caller finds nothing but the frame in its buffer.
		return new Uint8Array(bytes);
	}

	/** Which of the session's counters a downlink on this port uses. */
	counterFor(port: number | undefined): "nFCntDown" | "aFCntDown" {
		return this.#minor && port ? "aFCntDown" : "nFCntDown";
	}

	/**
	 * Undefined for anything but a downlink for this session whose counter is new. A replay fails its
	 * MIC, since its counter is taken to be 65,536 further on. `confFCnt` is that of the last uplink.
	 */
	decodeDownlink(
		bytes: Uint8Array,
		counters: Pick<Counters, "nFCntDown" | "aFCntDown">,
		confFCnt: number,
	): DataFrame | undefined {
		const type = bytes[0] & TYPE_AND_MAJOR;
		const confirmed = type === MessageType.confirmedDown;
		if (!confirmed && type !== MessageType.unconfirmedDown) return undefined;
		const portOffset = HEADER_LENGTH + (bytes[5] & MAX_OPTIONS_LENGTH);
		if (bytes.length < portOffset + MIC_LENGTH) return undefined;
		const view = viewOf(bytes);
		if (view.getUint32(1, true) !== this.#devAddr) return undefined;

		const message = bytes.subarray(0, -MIC_LENGTH);
		const port: number | undefined = message[portOffset];
		const flags = bytes[5] & ~MAX_OPTIONS_LENGTH;
		const next = counters[this.counterFor(port)];
		const fCnt = next + ((view.getUint16(6, true) - next) & 0xffff);
		if (fCnt > 0xffffffff) return undefined;
		const signed = concatBytes(this.block(MIC_BLOCK, DOWN, fCnt, message.length), message);
		if (this.#minor && flags & Flag.ack) signed.set([confFCnt, confFCnt >> 8], 1);
		if (!sameBytes(this.#serving.mic(signed), bytes.subarray(-MIC_LENGTH))) return undefined;

		// MAC commands travel in the options or on port 0, never both (4.3.1.6).
		if (port === 0 && portOffset > HEADER_LENGTH) return undefined;
		const options = this.cipherOptions(
			DOWN,
			fCnt,
			Boolean(port),
			message.subarray(HEADER_LENGTH, portOffset),
		);
		const payload = this.cipher(DOWN, fCnt, port, message.subarray(portOffset + 1));
		return { confirmed, flags, fCnt, options, port, payload };
	}

	private cipher(
		direction: number,
		fCnt: number,
		port: number | undefined,
		payload: Uint8Array,
	): Uint8Array {
		const key = port === 0 ? this.#encryption : this.#application;
		return key.encryptStream(this.block(ENCRYPTION_BLOCK, direction, fCnt, 1), payload);
	}

	/** As the erratum to LoRaWAN 1.1 has it: the block says which counter is used. */
	private cipherOptions(
		direction: number,
		fCnt: number,
		byAFCnt: boolean,
		options: Uint8Array,
	): Uint8Array {
		if (this.#minor === 0) return options;
		const block = this.block(ENCRYPTION_BLOCK, direction, fCnt, 1);
		block[4] = byAFCnt ? 2 : 1;
		return this.#encryption.encryptStream(block, options);
	}

	/** With `room` empty bytes after it. */
	private block(
		kind: number,
		direction: number,
		fCnt: number,
		lastByte: number,
		room = 0,
	): Uint8Array {
		const bytes = new Uint8Array(BLOCK_LENGTH + room);
		const view = viewOf(bytes);
		bytes[0] = kind;
		bytes[5] = direction;
		view.setUint32(6, this.#devAddr, true);
		view.setUint32(10, fCnt, true);
		bytes[15] = lastByte;
		return bytes;
	}
}
