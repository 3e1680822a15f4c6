// Meshtastic's channel messages and names. docs/other-meshes.md has the layout.

import { ChannelUsage } from "signalbox/mesh/channel-usage";
import { looseText } from "signalbox/mesh/chat-format";
import { BROADCAST, formatAddress } from "signalbox/mesh/frames";
import type { RadioSettings } from "signalbox/radio/radio";
import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { concatBytes, encodeUtf8, viewOf } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { randomBytes, randomFraction } from "signalbox/system/entropy";
import { freezeGenerators } from "signalbox/system/generators";
import type { Heard, Line, Network, NetworkTuning, PrivateChannel } from "./network";
import { decodeFields, encodeFields, type FieldValue } from "./protobuf";

/** Each has a spreading factor, a bandwidth and a coding rate, and names the public channel. */
export const MESHTASTIC_PRESETS = Object.freeze<Record<string, readonly number[]>>(
	Object.fromEntries([
		["LongFast", [11, 250_000, 5]],
		["LongMod", [11, 125_000, 8]],
		["LongSlow", [12, 125_000, 8]],
		["LongTurbo", [11, 500_000, 8]],
		["MediumSlow", [10, 250_000, 5]],
		["MediumFast", [9, 250_000, 5]],
		["ShortSlow", [8, 250_000, 5]],
		["ShortFast", [7, 250_000, 5]],
		["ShortTurbo", [7, 500_000, 5]],
	]),
	true,
);

/** The range that it divides into slots in each of our regions. In AS923, each country has its own. */
const BANDS = Object.freeze<[region: string, low: number, high: number][]>(
	[
		["EU868", 869_400_000, 869_650_000],
		["US915", 902e6, 928e6],
		["AU915", 915e6, 928e6],
		["EU433", 433e6, 434e6],
		["CN470", 470e6, 510e6],
		["IN865", 865e6, 867e6],
		["KR920", 920e6, 923e6],
		["RU864", 868_700_000, 869_200_000],
	],
	true,
);

/** Everyone knows it. */
const PUBLIC_KEY = "d4f1bb3a20290759f0bcffabcf4e6901";
const HEADER_LENGTH = 16;
/** Three hops are left, of three at the start. */
const FLAGS = 0x63;
/** What its apps let people write. */
const MAX_TEXT_BYTES = 200;
const Port = Object.freeze({ text: 1, name: 4 });
const DataField = Object.freeze({ port: 1, payload: 2, wantsReply: 3, flags: 9 });
const UserField = Object.freeze({ id: 1, name: 2, short: 3, model: 5, role: 7, takesNone: 9 });
/** A board that is not on its list, and a client that does not relay. */
const [OTHER_MODEL, MUTE_CLIENT] = [255, 1];
const POLITE_USAGE = 0.25;

interface Channel {
	readonly key: Key;
	readonly hash: number;
}

export function meshtasticTuning(region: string, preset: string): NetworkTuning {
	const [spreadingFactor, bandwidth, codingRate] = MESHTASTIC_PRESETS[preset];
	const [, low = 0, high = 0] = BANDS.find(([name]) => name === region) ?? [];
	// The public channel's name picks the slot, by Bernstein's hash.
	const hash = encodeUtf8(preset).reduce((sum, byte) => (33 * sum + byte) >>> 0, 5381);
	const slot = hash % Math.round((high - low) / bandwidth);
	const frequency = low + (slot + 0.5) * bandwidth || 0;
	return { frequency, spreadingFactor, bandwidth, codingRate, preamble: 16, syncWord: 0x2b };
}

export interface MeshtasticOptions {
	readonly address: number;
	readonly clock: Clock;
	readonly settings: RadioSettings;
	readonly preset: string;
	readonly channel: PrivateChannel | undefined;
}

export class Meshtastic implements Network {
	readonly address: number;
	readonly announceEvery = 3 * 3_600_000;
	/** It never talks over another node. */
	readonly maxBackOffs = Number.POSITIVE_INFINITY;
	/** The public one first. */
	readonly #channels: Channel[];
	readonly #usage: ChannelUsage;
	readonly #slotTime: number;

	constructor({ address, clock, settings, preset, channel }: MeshtasticOptions) {
		this.address = address;
		this.#usage = new ChannelUsage(clock);
		this.#channels = [channelOf(preset, Uint8Array.fromHex(PUBLIC_KEY))];
		if (channel) this.#channels.push(channelOf(channel.name || preset, channel.key));
		// Two and a half symbols to sense the channel, and the time to turn round.
		this.#slotTime = (2500 * 2 ** settings.spreadingFactor) / settings.bandwidth + 7.6;
	}

	get isQuiet(): boolean {
		return this.#usage.share < POLITE_USAGE;
	}

	/** A random number of slots, from a window of 8 on a free channel up to 256 on a full one. */
	backOff(): number {
		const slots = 2 ** Math.floor(3 + 5 * Math.min(1, this.#usage.share));
		return Math.floor(slots * randomFraction()) * this.#slotTime;
	}

	onTraffic(airtime: number): void {
		this.#usage.add(airtime);
	}

	roomFor(nick: string, isGuest: boolean): number {
		return MAX_TEXT_BYTES - encodeUtf8(leadOf(nick, isGuest)).length;
	}

	encode({ nick, text, isPrivate }: Line, isGuest: boolean): Uint8Array {
		const payload = encodeUtf8(leadOf(nick, isGuest) + text);
		return this.frame(BROADCAST, isPrivate, Port.text, payload);
	}

	*introduce(nick: string, stranger = BROADCAST): Generator<void, Uint8Array> {
		const address = formatAddress(this.address);
		const user = encodeFields(
			[UserField.id, encodeUtf8(`!${address}`)],
			[UserField.name, encodeUtf8(nick || `Signalbox ${address.slice(4)}`)],
			// It has room for four bytes.
			[UserField.short, encodeUtf8(/^[ -~]{1,4}/.exec(nick)?.[0] ?? address.slice(4))],
			[UserField.model, OTHER_MODEL],
			[UserField.role, MUTE_CLIENT],
			[UserField.takesNone, 1],
		);
		yield;
		// With a private channel, the owner's own nodes may not have the public one.
		return this.frame(stranger, this.#channels.length > 1, Port.name, user);
	}

	decode(frame: Uint8Array): Heard | undefined {
		if (frame.length <= HEADER_LENGTH) return undefined;
		const [to, source, id] = [0, 4, 8].map((at) => viewOf(frame).getUint32(at, true));
		if (source === 0 || source === BROADCAST) return undefined;
		const heard = { print: (id ^ Math.imul(source, 0x9e3779b1)) | 0, source };
		const isForUs = to === this.address;
		for (const channel of this.#channels) {
			const data = channel.hash === frame[13] ? decodeFields(crypt(channel, frame)) : undefined;
			if (!data?.has(DataField.port)) continue;
			const [port, payload] = [data.get(DataField.port), bytesOf(data.get(DataField.payload))];
			if (port === Port.name) {
				const nick = looseText(bytesOf(decodeFields(payload)?.get(UserField.name))) || undefined;
				return { ...heard, nick, wantsOurName: isForUs && data.get(DataField.wantsReply) === 1 };
			}
			if (port !== Port.text || to !== BROADCAST)
				return { ...heard, isDirect: isForUs && port === Port.text };
			return { ...heard, text: looseText(payload), isPrivate: channel !== this.#channels[0] };
		}
		// A message under the receiver's own key has no channel.
		return { ...heard, isDirect: isForUs && frame[13] === 0 };
	}

	private frame(to: number, isPrivate: boolean, port: number, payload: Uint8Array): Uint8Array {
		const channel = this.#channels[Number(isPrivate)];
		const wantsReply: [number, number][] = to === BROADCAST ? [] : [[DataField.wantsReply, 1]];
		// The flags' first bit, left clear, asks gateways not to put it on the internet.
		const flags: [number, number] = [DataField.flags, to === BROADCAST ? 0 : 2];
		const data = encodeFields(
			[DataField.port, port],
			[DataField.payload, payload],
			...wantsReply,
			flags,
		);
		const frame = concatBytes(new Uint8Array(HEADER_LENGTH), data);
		viewOf(frame).setUint32(0, to, true);
		viewOf(frame).setUint32(4, this.address, true);
		// The last byte names this hop's sender, and 0 would name none.
		frame.set([...randomBytes(4), FLAGS, channel.hash, 0, this.address & 0xff || 0xff], 8);
		frame.set(crypt(channel, frame), HEADER_LENGTH);
		return frame;
	}
}

function channelOf(name: string, key: Uint8Array): Channel {
	const hash = concatBytes(encodeUtf8(name), key).reduce((sum, byte) => sum ^ byte, 0);
	return { key: new Key(key), hash };
}

/** Of what follows the header. The nonce is the frame's ID in eight bytes, and then its source. */
function crypt({ key }: Channel, frame: Uint8Array): Uint8Array {
	const nonce = new Uint8Array(BLOCK_LENGTH);
	nonce.set(frame.subarray(8, 12));
	nonce.set(frame.subarray(4, 8), 8);
	return key.encryptStream(nonce, frame.subarray(HEADER_LENGTH));
}

/** A message has no name of its own there, so a guest's goes into the text. */
function leadOf(nick: string, isGuest: boolean): string {
	return isGuest && nick !== "" ? `${nick}: ` : "";
}

function bytesOf(value: FieldValue | undefined): Uint8Array {
	return value instanceof Uint8Array ? value : new Uint8Array(0);
}

freezeGenerators(Meshtastic.prototype.introduce);
