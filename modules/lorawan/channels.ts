import { bandOf, type ChannelGrid, type FixedChannels, type Region } from "./region";

export type DefinedChannel = readonly [
	frequency: number,
	minDataRate: number,
	maxDataRate: number,
	rx1Frequency: number,
];

export interface ChannelPlan {
	/** Of a dynamic region, by index. A fixed region's follow from its grid. */
	channels: readonly (DefinedChannel | null)[];
	/** The channels that are on, sixteen to a number. */
	mask: readonly number[];
}

export const MAX_DYNAMIC_CHANNELS = 16;
const CHANNELS_PER_SUB_BAND = 8;
const MAX_DEFAULT_DATA_RATE = 5;
const CF_LIST_FREQUENCIES = 0;
const CF_LIST_MASK = 1;
const ALL = 0xffff;

export function subBandCount({ channels }: Region): number {
	return channels.kind === "fixed" ? channels.narrow.count / CHANNELS_PER_SUB_BAND : 0;
}

/**
 * The sub-band for a Join-Request that follows so many unanswered ones, where the gateway's is not
 * known. Each round tries all, and then one wide channel. The second comes first: most networks use it.
 */
export function subBandToTry(region: Region, unanswered: number): number {
	const { channels } = region;
	if (channels.kind === "dynamic") return 0;
	const count = subBandCount(region);
	const round = channels.wide ? count + 1 : count;
	return 1 + ((1 + (unanswered % round) + Math.floor(unanswered / round)) % count);
}

/** `subBand` counts from 1, and 0 means all. It matters in fixed regions only. */
export function defaultPlan({ channels }: Region, subBand: number): ChannelPlan {
	if (channels.kind === "dynamic") {
		return {
			channels: channels.defaults.map(plainChannel),
			mask: [(1 << channels.defaults.length) - 1],
		};
	}
	return { channels: [], mask: subBandMask(channels, subBand === 0 ? ALL : 1 << (subBand - 1)) };
}

/** A CFList of the kind that the region does not use is ignored. */
export function applyCfList(region: Region, plan: ChannelPlan, cfList: Uint8Array): void {
	const { channels } = region;
	if (channels.kind === "dynamic" && cfList[15] === CF_LIST_FREQUENCIES) {
		for (let entry = 0; entry < 5; entry++) {
			const frequency = readFrequency(cfList, 3 * entry);
			const channel = bandOf(region, frequency) ? plainChannel(frequency) : null;
			setChannel(plan, channels.defaults.length + entry, channel);
		}
	} else if (channels.kind === "fixed" && cfList[15] === CF_LIST_MASK) {
		const mask = existing(region, plan).map(
			(all, word) => all & (cfList[2 * word] | (cfList[2 * word + 1] << 8)),
		);
		if (mask.some((word) => word !== 0)) plan.mask = mask;
	}
}

/** Defines and enables a channel of a dynamic region, or removes it. */
export function setChannel(plan: ChannelPlan, index: number, channel: DefinedChannel | null): void {
	const length = Math.max(plan.channels.length, index + 1);
	plan.channels = Array.from({ length }, (_, at) =>
		at === index ? channel : (plan.channels[at] ?? null),
	);
	plan.mask = [channel ? plan.mask[0] | (1 << index) : plan.mask[0] & ~(1 << index)];
}

/** The mask after one LinkADRReq, or undefined if it is reserved or names a channel that is not there. */
export function changeMask(
	region: Region,
	plan: ChannelPlan,
	control: number,
	bits: number,
): readonly number[] | undefined {
	const all = existing(region, plan);
	const { channels } = region;
	const hasWide = channels.kind === "fixed" && channels.wide !== undefined;
	if (control < all.length) {
		// Beside the wide channels, the upper byte is reserved.
		if (bits & ~all[control] && !hasWide) return undefined;
		return plan.mask.map((word, index) => (index === control ? bits & all[index] : word));
	}
	if (!hasWide) return control === 6 ? all : undefined;
	if (control === 5) return subBandMask(channels, bits);
	return all.map((word, index) =>
		index === all.length - 1 ? word & bits : control === 6 ? word : 0,
	);
}

/** The numbers of the channels that are on and carry this data rate, or the first `most` of them. */
export function usableChannels(
	region: Region,
	plan: ChannelPlan,
	dataRate: number,
	most = Number.POSITIVE_INFINITY,
): number[] {
	const { channels } = region;
	const usable: number[] = [];
	if (!region.dataRates[dataRate]) return usable;
	let index = 0;
	let end = plan.channels.length;
	if (channels.kind === "fixed") {
		const { narrow, wide, maxNarrowDataRate } = channels;
		if (dataRate <= maxNarrowDataRate) end = narrow.count;
		else if (wide && dataRate === maxNarrowDataRate + 1)
			[index, end] = [narrow.count, narrow.count + wide.count];
	}
	for (; index < end; index++) {
		if (!(plan.mask[index >> 4] & (1 << (index & 15)))) continue;
		const defined = plan.channels[index];
		if (defined && (dataRate < defined[1] || dataRate > defined[2])) continue;
		if (usable.push(index) === most) break;
	}
	return usable;
}

export function uplinkFrequency({ channels }: Region, plan: ChannelPlan, index: number): number {
	if (channels.kind === "dynamic") return (plan.channels[index] as DefinedChannel)[0];
	const { narrow, wide } = channels;
	return wide && index >= narrow.count ? at(wide, index - narrow.count) : at(narrow, index);
}

export function rx1Frequency({ channels }: Region, plan: ChannelPlan, index: number): number {
	if (channels.kind === "dynamic") return (plan.channels[index] as DefinedChannel)[3];
	return at(channels.downlink, index % channels.downlink.count);
}

/** A CFList gives frequencies in three bytes of 100 Hz. */
function readFrequency(bytes: Uint8Array, offset: number): number {
	return (bytes[offset] | (bytes[offset + 1] << 8) | (bytes[offset + 2] << 16)) * 100;
}

function plainChannel(frequency: number): DefinedChannel {
	return [frequency, 0, MAX_DEFAULT_DATA_RATE, frequency];
}

/** The mask of every channel that there is. */
function existing({ channels }: Region, plan: ChannelPlan): number[] {
	if (channels.kind === "fixed") return subBandMask(channels, ALL);
	return [
		plan.channels.reduce((bits, channel, index) => (channel ? bits | (1 << index) : bits), 0),
	];
}

/** Each bit of `subBands` turns on eight narrow channels and their wide one. */
function subBandMask({ narrow, wide }: FixedChannels, subBands: number): number[] {
	const mask = Array.from({ length: narrow.count / 16 }, (_, word) => {
		const pair = subBands >> (2 * word);
		return (pair & 1 ? 0x00ff : 0) | (pair & 2 ? 0xff00 : 0);
	});
	return wide ? [...mask, subBands & 0xff] : mask;
}

function at(grid: ChannelGrid, index: number): number {
	return grid.first + grid.step * index;
}
