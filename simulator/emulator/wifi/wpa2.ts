// Both sides of WPA2's four-way handshake (IEEE 802.11, 12.7), by which a password is proved.

import { createCipheriv, createHmac, pbkdf2Sync, randomBytes } from "node:crypto";
import { Element, element } from "./frames";

export interface Parties {
	readonly ssid: string;
	readonly password: string;
	readonly accessPoint: Buffer;
	readonly station: Buffer;
}

/** Takes and gives the handshake's messages, as they follow an Ethernet header. */
export interface Handshake {
	readonly done: boolean;
	answer(message: Buffer): Buffer | undefined;
}

export const HANDSHAKE_ETHERTYPE = Buffer.from("888e", "hex");
export const GROUP_KEY_INDEX = 1;

const SUITE = "000fac";
export const CCMP = Buffer.from(`${SUITE}04`, "hex");

const Info = {
	base: 0x000a,
	install: 0x40,
	ack: 0x80,
	code: 0x100,
	secure: 0x200,
	wrapped: 0x1000,
};
const Offset = { info: 5, keyLength: 7, counter: 9, nonce: 17, code: 81, dataLength: 97, data: 99 };
const KEY_BYTES = 16;
const NONCE_BYTES = 32;

/** CCMP with a shared password. A station must repeat the access point's cipher for broadcasts. */
export function securityElement(groupCipher: Buffer): Buffer {
	const rest = Buffer.from(`0100${SUITE}040100${SUITE}020000`, "hex");
	return element(Element.security, Buffer.concat([Buffer.of(1, 0), groupCipher, rest]));
}

/** The key that signs the messages, and after it the one that wraps the group's key. */
function deriveKeys(parties: Parties, nonces: Buffer[]): Buffer {
	const master = pbkdf2Sync(parties.password, parties.ssid, 4096, 32, "sha1");
	const seed = Buffer.concat([
		Buffer.from("Pairwise key expansion\0"),
		...[parties.accessPoint, parties.station].sort(Buffer.compare),
		...nonces.toSorted(Buffer.compare),
	]);
	const block = (index: number): Buffer =>
		createHmac("sha1", master).update(seed).update(Buffer.of(index)).digest();
	return Buffer.concat([block(0), block(1)]);
}

function build(info: number, counter: bigint, nonce?: Buffer, data: Buffer = Buffer.of()): Buffer {
	const message = Buffer.concat([Buffer.alloc(Offset.data), data]);
	message.set([2, 3, 0, 0, 2]);
	message.writeUInt16BE(message.length - 4, 2);
	message.writeUInt16BE(Info.base | info, Offset.info);
	message.writeUInt16BE(info & Info.ack ? KEY_BYTES : 0, Offset.keyLength);
	message.writeBigUInt64BE(counter, Offset.counter);
	nonce?.copy(message, Offset.nonce);
	message.writeUInt16BE(data.length, Offset.dataLength);
	return message;
}

function sign(message: Buffer, keys: Buffer): Buffer {
	const signed = Buffer.from(message).fill(0, Offset.code, Offset.dataLength);
	const code = createHmac("sha1", keys.subarray(0, KEY_BYTES)).update(signed).digest();
	code.copy(signed, Offset.code, 0, KEY_BYTES);
	return signed;
}

function read(padded: Buffer): { info: number; counter: bigint; nonce: Buffer; whole: Buffer } {
	return {
		info: padded.readUInt16BE(Offset.info),
		counter: padded.readBigUInt64BE(Offset.counter),
		nonce: padded.subarray(Offset.nonce, Offset.nonce + NONCE_BYTES),
		whole: padded.subarray(0, 4 + padded.readUInt16BE(2)),
	};
}

/** The station's side. */
export class Supplicant implements Handshake {
	done = false;
	readonly #parties: Parties;
	readonly #security: Buffer;
	readonly #nonce = randomBytes(NONCE_BYTES);

	/** `security` is the element with which the station asked to be associated. */
	constructor(parties: Parties, security: Buffer) {
		this.#parties = parties;
		this.#security = security;
	}

	answer(message: Buffer): Buffer | undefined {
		const { info, counter, nonce, whole } = read(message);
		const keys = deriveKeys(this.#parties, [nonce, this.#nonce]);
		if (!(info & Info.code))
			return sign(build(Info.code, counter, this.#nonce, this.#security), keys);
		if (!sign(whole, keys).equals(whole)) return undefined;
		this.done = true;
		return sign(build(Info.code | Info.secure, counter), keys);
	}
}

/** The access point's side. */
export class Authenticator implements Handshake {
	done = false;
	readonly #parties: Parties;
	readonly #nonce = randomBytes(NONCE_BYTES);
	#keys: Buffer | undefined;

	constructor(parties: Parties) {
		this.#parties = parties;
	}

	begin(): Buffer {
		return build(Info.ack, 1n, this.#nonce);
	}

	answer(message: Buffer): Buffer | undefined {
		const { nonce, whole } = read(message);
		const keys = this.#keys ?? deriveKeys(this.#parties, [nonce, this.#nonce]);
		if (!sign(whole, keys).equals(whole)) return undefined;
		this.done = this.#keys !== undefined;
		if (this.done) return undefined;
		this.#keys = keys;
		const info = Info.ack | Info.code | Info.install | Info.secure | Info.wrapped;
		return sign(build(info, 2n, this.#nonce, wrapGroupKey(keys)), keys);
	}
}

function wrapGroupKey(keys: Buffer): Buffer {
	const head = Buffer.from(`dd16${SUITE}010${GROUP_KEY_INDEX}00`, "hex");
	const padding = Buffer.of(0xdd, 0);
	const data = Buffer.concat([securityElement(CCMP), head, randomBytes(KEY_BYTES), padding]);
	const key = keys.subarray(KEY_BYTES, 2 * KEY_BYTES);
	const cipher = createCipheriv("id-aes128-wrap", key, Buffer.alloc(8, 0xa6));
	return Buffer.concat([cipher.update(data), cipher.final()]);
}
