// LoRaWAN 1.0.4, section 6.2.

import { concatBytes, sameBytes, viewOf } from "signalbox/system/bytes";
import { BLOCK_LENGTH, type Key } from "./crypto";

const JOIN_REQUEST = 0x00;
const JOIN_ACCEPT = 0x20;
const ACCEPT_LENGTH = 17;
const CF_LIST_LENGTH = 16;

export interface JoinAccept {
	readonly joinNonce: number;
	readonly netId: number;
	readonly devAddr: number;
	readonly rx1Offset: number;
	readonly rx2DataRate: number;
	/** Seconds; 0 means 1. */
	readonly rxDelay: number;
	readonly cfList: Uint8Array | undefined;
}

/** The EUIs are given as consoles show them, most significant byte first. */
export function encodeJoinRequest(
	appKey: Key,
	joinEui: Uint8Array,
	devEui: Uint8Array,
	devNonce: number,
): Uint8Array {
	const message = concatBytes(
		Uint8Array.of(JOIN_REQUEST),
		joinEui.slice().reverse(),
		devEui.slice().reverse(),
		Uint8Array.of(devNonce, devNonce >> 8),
	);
	return concatBytes(message, appKey.mic(message));
}

/** Undefined for anything but a Join-Accept signed with this key. */
export function decodeJoinAccept(appKey: Key, frame: Uint8Array): JoinAccept | undefined {
	const hasCfList = frame.length === ACCEPT_LENGTH + CF_LIST_LENGTH;
	if (frame[0] !== JOIN_ACCEPT || !(hasCfList || frame.length === ACCEPT_LENGTH)) return undefined;

	// The network applies AES decryption, so that devices need only encryption.
	const plain = concatBytes(frame.subarray(0, 1), appKey.encryptBlocks(frame.subarray(1)));
	if (!sameBytes(appKey.mic(plain.subarray(0, -4)), plain.subarray(-4))) return undefined;

	const view = viewOf(plain);
	return {
		joinNonce: view.getUint32(1, true) & 0xffffff,
		netId: view.getUint32(4, true) & 0xffffff,
		devAddr: view.getUint32(7, true),
		rx1Offset: (plain[11] >> 4) & 0x07,
		rx2DataRate: plain[11] & 0x0f,
		rxDelay: plain[12] & 0x0f,
		cfList: hasCfList ? plain.subarray(13, -4) : undefined,
	};
}

export function deriveSessionKeys(
	appKey: Key,
	{ joinNonce, netId }: Pick<JoinAccept, "joinNonce" | "netId">,
	devNonce: number,
): { nwkSKey: Uint8Array; appSKey: Uint8Array } {
	const block = new Uint8Array(BLOCK_LENGTH);
	const view = viewOf(block);
	view.setUint32(1, joinNonce, true);
	view.setUint32(4, netId, true);
	view.setUint16(7, devNonce, true);
	block[0] = 0x01;
	const nwkSKey = appKey.encryptBlocks(block);
	block[0] = 0x02;
	return { nwkSKey, appSKey: appKey.encryptBlocks(block) };
}
