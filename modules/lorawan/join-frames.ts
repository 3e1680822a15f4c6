// LoRaWAN 1.0.4 and 1.1, section 6.

import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { concatBytes, sameBytes, viewOf } from "signalbox/system/bytes";
import { TYPE_AND_MAJOR } from "./data-frames";
import type { Session, SessionKeyText } from "./session";

const JOIN_REQUEST = 0x00;
const JOIN_ACCEPT = 0x20;
const REJOIN_REQUEST = 0xc0;
const ACCEPT_LENGTH = 17;
const CF_LIST_LENGTH = 16;
/** In DLSettings: the network speaks LoRaWAN 1.1. */
const OPT_NEG = 0x80;
/** JoinReqType of an ordinary join; a rejoin has its own type. */
export const JOIN = 0xff;

const KeyKind = Object.freeze({
	fNwkSInt: 1,
	appS: 2,
	sNwkSInt: 3,
	nwkSEnc: 4,
	jsEnc: 5,
	jsInt: 6,
});

/** Hex, most significant byte first, as consoles show them. */
export interface OtaaKeys {
	readonly devEui: string;
	readonly joinEui: string;
	readonly appKey: string;
	/** Given for LoRaWAN 1.1 only. */
	readonly nwkKey?: string;
}

export interface JoinRequest {
	readonly type: number;
	/** DevNonce or RJcount. */
	readonly nonce: number;
}

export interface JoinAccept {
	readonly minor: 0 | 1;
	readonly joinNonce: number;
	readonly netId: number;
	readonly devAddr: number;
	readonly rx1Offset: number;
	readonly rx2DataRate: number;
	/** Seconds; 0 means 1. */
	readonly rxDelay: number;
	readonly cfList: Uint8Array | undefined;
}

/** Builds and reads the join frames of one device. */
export class JoinCodec {
	readonly #keys: OtaaKeys;
	readonly #root: Key;

	constructor(keys: OtaaKeys) {
		this.#keys = keys;
		this.#root = new Key(Uint8Array.fromHex(keys.nwkKey ?? keys.appKey));
	}

	encodeJoinRequest(devNonce: number): Uint8Array {
		const { joinEui, devEui } = this.#keys;
		const message = concatBytes(
			Uint8Array.of(JOIN_REQUEST),
			onAir(joinEui),
			onAir(devEui),
			littleEndian(devNonce, 2),
		);
		return concatBytes(message, this.#root.mic(message));
	}

	encodeRejoinRequest(
		{ type, nonce }: JoinRequest,
		session: Pick<Session, "netId" | "keys">,
	): Uint8Array {
		const { joinEui, devEui } = this.#keys;
		const network = type === 1 ? onAir(joinEui) : littleEndian(session.netId, 3);
		const message = concatBytes(
			Uint8Array.of(REJOIN_REQUEST, type),
			network,
			onAir(devEui),
			littleEndian(nonce, 2),
		);
		const key =
			type === 1 ? this.joinServerKey("jsInt") : Uint8Array.fromHex(session.keys.sNwkSIntKey);
		return concatBytes(message, new Key(key).mic(message));
	}

	/** Undefined for anything but a Join-Accept for this device and, in LoRaWAN 1.1, this request. */
	decodeJoinAccept(frame: Uint8Array, { type, nonce }: JoinRequest): JoinAccept | undefined {
		const hasCfList = frame.length === ACCEPT_LENGTH + CF_LIST_LENGTH;
		if (
			(frame[0] & TYPE_AND_MAJOR) !== JOIN_ACCEPT ||
			!(hasCfList || frame.length === ACCEPT_LENGTH)
		)
			return undefined;

		// The network applies AES decryption, so that devices need only encryption.
		const cipher = type === JOIN ? this.#root : new Key(this.joinServerKey("jsEnc"));
		const plain = concatBytes(frame.subarray(0, 1), cipher.encryptBlocks(frame.subarray(1)));
		const minor = this.#keys.nwkKey && plain[11] & OPT_NEG ? 1 : 0;
		const message = plain.subarray(0, -4);
		const request = concatBytes(
			Uint8Array.of(type),
			onAir(this.#keys.joinEui),
			littleEndian(nonce, 2),
		);
		const mic = minor
			? new Key(this.joinServerKey("jsInt")).mic(concatBytes(request, message))
			: this.#root.mic(message);
		if (!sameBytes(mic, plain.subarray(-4))) return undefined;

		const view = viewOf(plain);
		return {
			minor,
			joinNonce: view.getUint32(1, true) & 0xffffff,
			netId: view.getUint32(4, true) & 0xffffff,
			devAddr: view.getUint32(7, true),
			rx1Offset: (plain[11] >> 4) & 0x07,
			rx2DataRate: plain[11] & 0x0f,
			rxDelay: plain[12] & 0x0f,
			cfList: hasCfList ? plain.subarray(13, -4) : undefined,
		};
	}

	sessionKeys(
		{ minor, joinNonce, netId }: Pick<JoinAccept, "minor" | "joinNonce" | "netId">,
		nonce: number,
	): SessionKeyText {
		const network = minor ? onAir(this.#keys.joinEui) : littleEndian(netId, 3);
		const material = concatBytes(littleEndian(joinNonce, 3), network, littleEndian(nonce, 2));
		const fromRoot = (kind: number): string => derive(this.#root, kind, material).toHex();
		const applicationRoot = minor ? new Key(Uint8Array.fromHex(this.#keys.appKey)) : this.#root;
		return {
			appSKey: derive(applicationRoot, KeyKind.appS, material).toHex(),
			fNwkSIntKey: fromRoot(KeyKind.fNwkSInt),
			sNwkSIntKey: fromRoot(minor ? KeyKind.sNwkSInt : KeyKind.fNwkSInt),
			nwkSEncKey: fromRoot(minor ? KeyKind.nwkSEnc : KeyKind.fNwkSInt),
		};
	}

	joinServerKey(kind: "jsInt" | "jsEnc"): Uint8Array {
		return derive(this.#root, KeyKind[kind], onAir(this.#keys.devEui));
	}
}

function derive(root: Key, kind: number, material: Uint8Array): Uint8Array {
	const block = new Uint8Array(BLOCK_LENGTH);
	block[0] = kind;
	block.set(material, 1);
	return root.encryptBlocks(block);
}

function onAir(eui: string): Uint8Array {
	return Uint8Array.fromHex(eui).reverse();
}

function littleEndian(value: number, length: number): Uint8Array {
	return Uint8Array.of(value, value >> 8, value >> 16).subarray(0, length);
}
