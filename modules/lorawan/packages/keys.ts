// The keys of TS004 and TS005. Each is one block of AES with the key above it.

import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { littleEndian } from "./commands";

/** Hex: the AppKey of LoRaWAN 1.1, or else the GenAppKey, which serves these packages alone. */
export type RootKey = { readonly appKey: string } | { readonly genAppKey: string };

function derive(key: Uint8Array, ...start: number[]): Uint8Array {
	const block = new Uint8Array(BLOCK_LENGTH);
	block.set(start);
	return new Key(key).encryptBlocks(block);
}

function bytesOf(root: RootKey): Uint8Array {
	return Uint8Array.fromHex("appKey" in root ? root.appKey : root.genAppKey);
}

/** Names the key without giving it away. */
export function nameOf(root: RootKey): string {
	return new Key(bytesOf(root)).mic(new Uint8Array(0), 6).toHex();
}

export function groupKeys(
	root: RootKey,
	encryptedKey: Uint8Array,
	address: number,
): { appSKey: string; nwkSKey: string } {
	const keyEncryptionKey = derive(derive(bytesOf(root), "appKey" in root ? 0x20 : 0x00));
	const groupKey = derive(keyEncryptionKey, ...encryptedKey);
	return {
		appSKey: derive(groupKey, 0x01, ...littleEndian(address, 4)).toHex(),
		nwkSKey: derive(groupKey, 0x02, ...littleEndian(address, 4)).toHex(),
	};
}

export function blockIntegrityKey(root: RootKey): Key {
	return new Key(derive(bytesOf(root), 0x30));
}
