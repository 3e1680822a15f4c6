// Where and when class B listens, and what a beacon holds: LoRaWAN 1.0.4, sections 11 and 13.
// Times are GPS milliseconds.

import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { viewOf } from "signalbox/system/bytes";
import type { Tuning } from "./exchange";
import type { BeaconPlan, DataRate, Region } from "./region";

/** One address's ping slots. */
export interface PingPlan {
	readonly address: number;
	/** There is a slot about every two to the power of this seconds. */
	readonly periodicity: number;
	/** 0 for the region's own. */
	readonly frequency: number;
	readonly dataRate: number;
}

export interface Beacon {
	readonly time: number;
	readonly param: number;
	/** Seven bytes, most often the gateway's position. */
	readonly gatewayInfo: Uint8Array;
}

export const BEACON_PERIOD_MS = 128_000;
/** A beacon leaves the gateway this long after the time that it holds. */
export const BEACON_DELAY_MS = 1.5;
const BEACON_RESERVED_MS = 2120;
const SLOT_MS = 30;
const SLOTS = 4096;
const BEACON_PREAMBLE = 10;
/** By spreading factor (RP002). */
const BEACON_LENGTHS: Readonly<Record<number, number>> = Object.freeze({
	8: 19,
	9: 17,
	10: 19,
	12: 23,
});
const GATEWAY_INFO_LENGTH = 7;

export function periodStart(time: number): number {
	return time - (time % BEACON_PERIOD_MS);
}

/** `frequency` is 0 unless the network has moved the beacon. */
export function beaconTuning(region: Region, time: number, frequency: number): Tuning {
	const plan = region.beacon as BeaconPlan;
	const rate = region.dataRates[plan.dataRate] as DataRate;
	const implicitLength = BEACON_LENGTHS[rate.spreadingFactor];
	return {
		frequency: frequency || hop(plan, time, 0),
		rate,
		framing: { preamble: BEACON_PREAMBLE, implicitLength, invertIq: false },
	};
}

export function pingTuning(region: Region, ping: PingPlan, time: number): Tuning {
	const plan = region.beacon as BeaconPlan;
	return {
		frequency: ping.frequency || (plan.pingFrequency ?? hop(plan, time, ping.address)),
		rate: region.dataRates[ping.dataRate] as DataRate,
	};
}

/** The first slot after `time` in the same beacon period, or Infinity if there is none left. */
export function nextPingSlot({ address, periodicity }: PingPlan, time: number): number {
	const start = periodStart(time);
	const block = new Uint8Array(BLOCK_LENGTH);
	viewOf(block).setUint32(0, start / 1000, true);
	viewOf(block).setUint32(4, address, true);
	const random = new Key(new Uint8Array(BLOCK_LENGTH)).encryptBlocks(block);
	const slotsApart = 32 << periodicity;
	const offset = (random[0] + 256 * random[1]) % slotsApart;
	const present = (time - start - BEACON_RESERVED_MS) / SLOT_MS;
	const passed = Math.max(0, Math.floor((present - offset) / slotsApart) + 1);
	const slot = offset + passed * slotsApart;
	return slot < SLOTS ? start + BEACON_RESERVED_MS + slot * SLOT_MS : Number.POSITIVE_INFINITY;
}

/** Undefined for anything else that was heard, since a beacon has no header to tell it by. */
export function readBeacon(bytes: Uint8Array, { spreadingFactor }: DataRate): Beacon | undefined {
	if (bytes.length !== BEACON_LENGTHS[spreadingFactor]) return undefined;
	const timeAt = spreadingFactor - 7;
	const [crcAt, infoAt] = [timeAt + 4, timeAt + 6];
	const view = viewOf(bytes);
	if (crc16(bytes.subarray(0, crcAt)) !== view.getUint16(crcAt, true)) return undefined;
	const time = 1000 * view.getUint32(timeAt, true);
	// Zeros alone would pass the CRC.
	if (time === 0 || time % BEACON_PERIOD_MS !== 0) return undefined;
	const gatewayInfo = bytes.slice(infoAt, infoAt + GATEWAY_INFO_LENGTH);
	return { time, param: bytes[timeAt - 1], gatewayInfo };
}

function hop({ first, step = 0, count = 1 }: BeaconPlan, time: number, address: number): number {
	return first + step * ((Math.floor(time / BEACON_PERIOD_MS) + address) % count);
}

/** x^16 + x^12 + x^5 + 1, from zero. */
function crc16(bytes: Uint8Array): number {
	let crc = 0;
	for (const byte of bytes) {
		crc ^= byte << 8;
		for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
	}
	return crc;
}
