// The network's commands: LoRaWAN 1.0.4 and 1.1, section 5.

import { viewOf } from "signalbox/system/bytes";
import { adaptToChannels, applyLinkAdr, LINK_ADR_LENGTH } from "./adr";
import { MAX_DYNAMIC_CHANNELS, readFrequency, setChannel } from "./channels";
import type { LinkCheck, LoRaWanOptions } from "./options";
import { bandOf, isDownlinkFrequency, isDownlinkRate } from "./region";
import type { Session } from "./session";

export const Cid = Object.freeze({
	reset: 0x01,
	linkCheck: 0x02,
	linkAdr: 0x03,
	dutyCycle: 0x04,
	rxParamSetup: 0x05,
	devStatus: 0x06,
	newChannel: 0x07,
	rxTimingSetup: 0x08,
	txParamSetup: 0x09,
	dlChannel: 0x0a,
	rekey: 0x0b,
	adrParamSetup: 0x0c,
	deviceTime: 0x0d,
	forceRejoin: 0x0e,
	rejoinParamSetup: 0x0f,
	deviceMode: 0x20,
});

export interface ForcedRejoin {
	readonly type: number;
	readonly dataRate: number;
	readonly retries: number;
	/** Milliseconds between them, before the random part. */
	readonly period: number;
}

/** The commands change `session`, which is a draft, and leave the rest of their outcome here. */
export interface MacContext {
	readonly options: LoRaWanOptions;
	readonly session: Session;
	readonly snr: number;
	/** As hex, in the order of the requests. */
	readonly answers: string[];
	linkCheck?: LinkCheck;
	/** Unix ms at the end of the uplink. */
	time?: number;
	forcedRejoin?: ForcedRejoin;
}

interface Handler {
	readonly length: number;
	readonly needs11?: boolean;
	/** Its answer is repeated until a class A downlink comes. */
	readonly sticky?: boolean;
	/** Returns the answer after its CID, or nothing if there is none. */
	apply(payload: Uint8Array, context: MacContext): number[] | undefined;
}

/** 6 January 1980 in Unix time, less the leap seconds since. */
const GPS_EPOCH_MS = (315_964_800 - 18) * 1000;
const EIRP_CODES = Object.freeze([8, 10, 12, 13, 14, 16, 18, 20, 21, 24, 26, 27, 29, 30, 33, 36]);
const CLASS_C = 2;
const EXTERNAL_POWER = 0;
const UNKNOWN_BATTERY = 255;

function statusBits(...accepted: boolean[]): number[] {
	return [accepted.reduce((bits, ok, index) => bits | (Number(ok) << index), 0)];
}

function confirmSession([minor]: Uint8Array, { session }: MacContext): undefined {
	if ((minor & 0x0f) === 1) session.confirmed = true;
}

function linkCheck([margin, gateways]: Uint8Array, context: MacContext): undefined {
	context.linkCheck = { margin, gateways };
}

function dutyCycle([exponent]: Uint8Array, { session }: MacContext): number[] {
	session.dutyExponent = exponent & 0x0f;
	return [];
}

function rxParamSetup(payload: Uint8Array, { session, options: { region } }: MacContext): number[] {
	const rx1Offset = (payload[0] >> 4) & 0x07;
	const rx2DataRate = payload[0] & 0x0f;
	const rx2Frequency = readFrequency(payload, 1);
	const checks = [
		isDownlinkFrequency(region, rx2Frequency),
		isDownlinkRate(region, rx2DataRate),
		rx1Offset < region.rx1.offsets.length,
	];
	if (!checks.includes(false)) Object.assign(session, { rx1Offset, rx2DataRate, rx2Frequency });
	return statusBits(...checks);
}

function devStatus(_: Uint8Array, { options, snr }: MacContext): number[] {
	const charge = options.battery?.();
	let level = charge === "external" ? EXTERNAL_POWER : UNKNOWN_BATTERY;
	if (typeof charge === "number") level = 1 + Math.round(2.53 * Math.min(100, Math.max(0, charge)));
	return [level, Math.min(31, Math.max(-32, Math.round(snr))) & 0x3f];
}

function newChannel(payload: Uint8Array, { session, options }: MacContext): number[] | undefined {
	const { region } = options;
	if (region.channels.kind === "fixed") return undefined;
	const [index] = payload;
	const frequency = readFrequency(payload, 1);
	const [min, max] = [payload[4] & 0x0f, payload[4] >> 4];
	if (index < region.channels.defaults.length || index >= MAX_DYNAMIC_CHANNELS) return [0];
	const frequencyOk = frequency === 0 || bandOf(region, frequency) !== undefined;
	const ratesOk =
		frequency === 0 || (min <= max && Boolean(region.dataRates[min] && region.dataRates[max]));
	if (frequencyOk && ratesOk)
		setChannel(session, index, frequency ? [frequency, min, max, frequency] : null);
	return statusBits(frequencyOk, ratesOk);
}

function rxTimingSetup([seconds]: Uint8Array, { session }: MacContext): number[] {
	session.rx1Delay = Math.max(1, seconds & 0x0f) * 1000;
	return [];
}

function txParamSetup([bits]: Uint8Array, { session, options }: MacContext): number[] | undefined {
	if (options.region.dwellTime !== "negotiated") return undefined;
	session.downlinkDwell = (bits & 0x20) !== 0;
	session.uplinkDwell = (bits & 0x10) !== 0;
	session.maxEirp = EIRP_CODES[bits & 0x0f];
	return [];
}

function dlChannel(
	payload: Uint8Array,
	{ session, options: { region } }: MacContext,
): number[] | undefined {
	if (region.channels.kind === "fixed") return undefined;
	const [index] = payload;
	const frequency = readFrequency(payload, 1);
	const channel = session.channels[index];
	const frequencyOk = isDownlinkFrequency(region, frequency);
	if (channel && frequencyOk) {
		session.channels = session.channels.with(index, [
			channel[0],
			channel[1],
			channel[2],
			frequency,
		]);
	}
	return statusBits(frequencyOk, Boolean(channel));
}

function adrParamSetup([exponents]: Uint8Array, { session }: MacContext): number[] {
	session.adrAckLimit = 1 << (exponents >> 4);
	session.adrAckDelay = 1 << (exponents & 0x0f);
	return [];
}

function deviceTime(payload: Uint8Array, context: MacContext): undefined {
	const seconds = viewOf(payload).getUint32(0, true) + payload[4] / 256;
	context.time = GPS_EPOCH_MS + Math.round(1000 * seconds);
}

function forceRejoin([low, high]: Uint8Array, context: MacContext): undefined {
	const type = (low >> 4) & 0x07;
	if (type > 2) return;
	const period = 32_000 << ((high >> 3) & 0x07);
	context.forcedRejoin = {
		type: type === 2 ? 2 : 0,
		dataRate: low & 0x0f,
		retries: high & 0x07,
		period,
	};
}

function rejoinParamSetup([exponents]: Uint8Array, { session }: MacContext): number[] {
	session.rejoinAfterMs = 1000 * 2 ** ((exponents >> 4) + 10);
	session.rejoinAfterUplinks = 2 ** ((exponents & 0x0f) + 4);
	return statusBits(true);
}

function deviceMode([mode]: Uint8Array, { session }: MacContext): undefined {
	session.classC = mode === CLASS_C;
}

const HANDLERS: Readonly<Record<number, Handler | undefined>> = Object.freeze(
	{
		[Cid.reset]: { length: 1, apply: confirmSession, needs11: true },
		[Cid.linkCheck]: { length: 2, apply: linkCheck },
		[Cid.dutyCycle]: { length: 1, apply: dutyCycle },
		[Cid.rxParamSetup]: { length: 4, apply: rxParamSetup, sticky: true },
		[Cid.devStatus]: { length: 0, apply: devStatus },
		[Cid.newChannel]: { length: 5, apply: newChannel },
		[Cid.rxTimingSetup]: { length: 1, apply: rxTimingSetup, sticky: true },
		[Cid.txParamSetup]: { length: 1, apply: txParamSetup, sticky: true },
		[Cid.dlChannel]: { length: 4, apply: dlChannel, sticky: true },
		[Cid.rekey]: { length: 1, apply: confirmSession, needs11: true },
		[Cid.adrParamSetup]: { length: 1, apply: adrParamSetup, needs11: true },
		[Cid.deviceTime]: { length: 5, apply: deviceTime },
		[Cid.forceRejoin]: { length: 2, apply: forceRejoin, needs11: true },
		[Cid.rejoinParamSetup]: { length: 1, apply: rejoinParamSetup, needs11: true },
		[Cid.deviceMode]: { length: 1, apply: deviceMode, needs11: true },
	},
	true,
);

/** An unknown or cut-off command ends the list, since nothing says where the next one starts. */
export function applyCommands(bytes: Uint8Array, context: MacContext): void {
	const { session, options, answers } = context;
	let at = 0;
	while (at < bytes.length) {
		const start = at;
		while (bytes[at] === Cid.linkAdr && at + LINK_ADR_LENGTH <= bytes.length) at += LINK_ADR_LENGTH;
		if (at > start) {
			const answer = Uint8Array.of(
				Cid.linkAdr,
				applyLinkAdr(bytes.subarray(start, at), session, options),
			);
			// LoRaWAN 1.1 answers a block once, and 1.0 each command in it.
			const count = session.minor ? 1 : (at - start) / LINK_ADR_LENGTH;
			answers.push(...new Array<string>(count).fill(answer.toHex()));
			continue;
		}
		const handler = HANDLERS[bytes[at]];
		at += 1 + (handler?.length ?? 0);
		if (!handler || at > bytes.length || (handler.needs11 && session.minor === 0)) break;
		const payload = handler.apply(bytes.subarray(start + 1, at), context);
		if (!payload) continue;
		const answer = Uint8Array.of(bytes[start], ...payload).toHex();
		answers.push(answer);
		if (handler.sticky) session.sticky = [...session.sticky, answer];
	}
	adaptToChannels(session, options);
}
