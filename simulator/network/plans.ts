// The network's side of each region. It shares nothing with the firmware's tables.

/** An `sf` of 0 is FSK at 50 kbit/s. */
export interface Rate {
	readonly sf: number;
	readonly bandwidth: number;
}

export interface Plan {
	readonly name: string;
	/** The uplink channels by their number, on which joins are heard. */
	readonly channels: readonly (number | null)[];
	/** Those that a Join-Accept adds. */
	readonly added: readonly number[];
	readonly cfList: Buffer;
	readonly rates: readonly (Rate | undefined)[];
	readonly rx2: { frequency: number; dataRate: number };
	/** Beacons hop through these frequencies, and so do ping slots unless they have their own. */
	readonly beacon: { frequencies: readonly number[]; dataRate: number; pingFrequency?: number };
	/** Undefined where RX1 uses the uplink's. */
	rx1Frequency?(channel: number): number;
	rx1DataRate(uplink: number, offset: number): number;
}

const hz = (megahertz: number): number => Math.round(megahertz * 1e6);
const ladder = (bandwidth: number): Rate[] =>
	[12, 11, 10, 9, 8, 7].map((sf) => ({ sf, bandwidth }));
const clamp = (value: number, min: number, max: number): number =>
	Math.min(max, Math.max(min, value));

const USUAL_RATES = [...ladder(125e3), { sf: 7, bandwidth: 250e3 }, { sf: 0, bandwidth: 100e3 }];

function dynamic(
	name: string,
	defaults: number[],
	added: number[],
	rx2: number,
	rx2Rate = 0,
): Plan {
	const cfList = Buffer.alloc(16);
	for (const [index, mhz] of added.entries()) cfList.writeUIntLE(hz(mhz) / 100, 3 * index, 3);
	return {
		name,
		channels: defaults.map(hz),
		added: added.map(hz),
		cfList,
		rates: USUAL_RATES,
		rx2: { frequency: hz(rx2), dataRate: rx2Rate },
		beacon: { frequencies: [hz(rx2)], dataRate: 3 },
		// Offsets 6 and 7, where a region has them, raise the rate.
		rx1DataRate: (uplink, offset) => clamp(uplink - (offset > 5 ? 5 - offset : offset), 0, 7),
	};
}

function as923(group: number, first: number): Plan {
	const added = [first + 0.4, first + 0.6];
	return withBeacon(dynamic(`AS923-${group}`, [first, first + 0.2], added, first, 2), first + 0.2);
}

function withBeacon(plan: Plan, megahertz: number, more: Partial<Plan["beacon"]> = {}): Plan {
	return { ...plan, beacon: { ...plan.beacon, frequencies: [hz(megahertz)], ...more } };
}

const eightFrom = (first: number, step: number): number[] =>
	Array.from({ length: 8 }, (_, channel) => hz(first + step * channel));

/** The gateway has sub-band 2: channels 8 to 15, and 65. */
function americas(name: string, first: number, wide: number, narrowRates: Rate[]): Plan {
	const rates = new Array<Rate | undefined>(8);
	rates.splice(0, narrowRates.length + 1, ...narrowRates, { sf: 8, bandwidth: 500e3 });
	const narrow = (channel: number): number | null =>
		channel >> 3 === 1 ? hz(first + 0.2 * channel) : null;
	return {
		name,
		channels: [...Array.from({ length: 65 }, (_, channel) => narrow(channel)), hz(wide)],
		added: [],
		cfList: Buffer.from("00ff0000000000000200000000000001", "hex"),
		rates: [...rates, ...ladder(500e3)],
		rx2: { frequency: hz(923.3), dataRate: 8 },
		beacon: { frequencies: eightFrom(923.3, 0.6), dataRate: 8 },
		rx1Frequency: (channel) => hz(923.3 + 0.6 * (channel % 8)),
		rx1DataRate: (uplink, offset) => clamp(uplink + 14 - narrowRates.length - offset, 8, 13),
	};
}

/** The gateway has sub-band 11: channels 80 to 87. */
const CN470: Plan = {
	...dynamic("CN470", [], [], 505.3),
	channels: Array.from({ length: 88 }, (_, at) => (at >= 80 ? hz(470.3 + 0.2 * at) : null)),
	cfList: Buffer.from("00000000000000000000ff0000000001", "hex"),
	beacon: { frequencies: eightFrom(508.3, 0.2), dataRate: 2 },
	rx1Frequency: (channel) => hz(500.3 + 0.2 * (channel % 48)),
};

export const PLANS: readonly Plan[] = [
	dynamic("EU868", [868.1, 868.3, 868.5], [867.1, 867.3, 867.5, 867.7, 867.9], 869.525),
	dynamic("EU433", [433.175, 433.375, 433.575], [433.775, 433.975], 434.665),
	americas("US915", 902.3, 904.6, ladder(125e3).slice(2)),
	americas("AU915", 915.2, 917.5, ladder(125e3)),
	as923(1, 923.2),
	as923(2, 921.4),
	as923(3, 916.6),
	as923(4, 917.3),
	withBeacon(dynamic("IN865", [865.0625, 865.4025, 865.985], [], 866.55, 2), 866.55, {
		dataRate: 4,
	}),
	withBeacon(dynamic("KR920", [922.1, 922.3, 922.5], [922.7, 922.9, 923.1, 923.3], 921.9), 923.1),
	withBeacon(dynamic("RU864", [868.9, 869.1], [864.1, 864.3, 864.5, 864.7, 864.9], 869.1), 869.1, {
		pingFrequency: hz(868.9),
	}),
	CN470,
];

export function findPlan(name: string): Plan {
	const plan = PLANS.find((candidate) => candidate.name === name);
	if (!plan) throw new Error(`there is no region "${name}"`);
	return plan;
}

/** The synthesiser steps by 61 Hz. */
const TOLERANCE_HZ = 100;

/** -1 if it is none of them. */
export function channelOf(channels: readonly (number | null)[], frequency: number): number {
	return channels.findIndex((known) => Math.abs((known ?? 0) - frequency) < TOLERANCE_HZ);
}

/** -1 if the region has no such rate. */
export function dataRateOf({ rates }: Plan, { sf, bandwidth }: Rate): number {
	return rates.findIndex((rate) => rate?.sf === sf && rate.bandwidth === bandwidth);
}
