// The network's side of each region. It shares nothing with the firmware's tables.

import type { LoRaSignal } from "../chips/lora-signal";

export interface Rate {
	readonly sf: number;
	readonly bandwidth: number;
}

export interface Plan {
	/** What the gateway listens on. */
	readonly channels: readonly number[];
	readonly cfList: Buffer;
	readonly rx2: { frequency: number; dataRate: number };
	downlinkRate(dataRate: number): Rate;
	rx1(channel: number, uplink: Rate, offset: number): { frequency: number; dataRate: number };
}

function megahertz(...values: number[]): number[] {
	return values.map((value) => Math.round(value * 1e6));
}

function frequencyList(frequencies: readonly number[]): Buffer {
	const list = Buffer.alloc(16);
	for (const [index, hz] of frequencies.entries()) list.writeUIntLE(hz / 100, 3 * index, 3);
	return list;
}

const EU868_EXTRA = megahertz(867.1, 867.3, 867.5, 867.7, 867.9);
const EU868: Plan = {
	channels: [...megahertz(868.1, 868.3, 868.5), ...EU868_EXTRA],
	cfList: frequencyList(EU868_EXTRA),
	rx2: { frequency: 869_525_000, dataRate: 0 },
	downlinkRate: (dataRate) => ({ sf: 12 - dataRate, bandwidth: 125_000 }),
	rx1: (channel, { sf }, offset) => ({
		frequency: EU868.channels[channel],
		dataRate: Math.max(0, 12 - sf - offset),
	}),
};

/** Sub-band 2: channels 8 to 15, and 65. */
const US915: Plan = {
	channels: megahertz(903.9, 904.1, 904.3, 904.5, 904.7, 904.9, 905.1, 905.3, 904.6),
	cfList: Buffer.from("00ff0000000000000200000000000001", "hex"),
	rx2: { frequency: 923_300_000, dataRate: 8 },
	downlinkRate: (dataRate) => ({ sf: 20 - dataRate, bandwidth: 500_000 }),
	rx1(channel, { sf, bandwidth }, offset) {
		const wide = bandwidth === 500_000;
		return {
			frequency: 923_300_000 + 600_000 * (wide ? 1 : channel),
			dataRate: Math.min(13, Math.max(8, (wide ? 14 : 20 - sf) - offset)),
		};
	},
};

/** The synthesiser steps by 61 Hz. */
const TOLERANCE_HZ = 100;

export function findChannel({
	frequency,
}: LoRaSignal): { plan: Plan; channel: number } | undefined {
	for (const plan of [EU868, US915]) {
		const channel = plan.channels.findIndex((hz) => Math.abs(hz - frequency) < TOLERANCE_HZ);
		if (channel >= 0) return { plan, channel };
	}
	return undefined;
}
