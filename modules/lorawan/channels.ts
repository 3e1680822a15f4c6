import { bandOf, type ChannelGrid, type FixedChannels, type Region } from "./region";

export interface Channel {
	readonly frequency: number;
	readonly rx1Frequency: number;
}

/** The channels in use: frequencies in a dynamic region, channel numbers in a fixed one. */
export type ChannelList = readonly number[];

const CHANNELS_PER_SUB_BAND = 8;
const CF_LIST_FREQUENCIES = 0;
const CF_LIST_MASK = 1;

/** `subBand` counts from 1, and 0 means all. It matters in fixed regions only. */
export function defaultChannels({ channels }: Region, subBand: number): ChannelList {
	if (channels.kind === "dynamic") return channels.defaults;
	return channelNumbers(channels).filter((channel) => {
		const wideIndex = channel - channels.narrow.count;
		const index = wideIndex >= 0 ? wideIndex : Math.floor(channel / CHANNELS_PER_SUB_BAND);
		return subBand === 0 || index === subBand - 1;
	});
}

/** A CFList of the kind that the region does not use is ignored. */
export function applyCfList(region: Region, list: ChannelList, cfList: Uint8Array): ChannelList {
	const { channels } = region;
	const type = cfList[15];
	if (channels.kind === "dynamic") {
		if (type !== CF_LIST_FREQUENCIES) return list;
		const added = [0, 3, 6, 9, 12].map(
			(at) => (cfList[at] | (cfList[at + 1] << 8) | (cfList[at + 2] << 16)) * 100,
		);
		return [...list, ...added.filter((frequency) => bandOf(region, frequency))];
	}
	if (type !== CF_LIST_MASK) return list;
	const enabled = channelNumbers(channels).filter(
		(channel) => cfList[channel >> 3] & (1 << (channel & 7)),
	);
	return enabled.length > 0 ? enabled : list;
}

export function channelsFor({ channels }: Region, list: ChannelList, dataRate: number): Channel[] {
	if (channels.kind === "dynamic") {
		const usable = dataRate <= channels.maxDataRate ? list : [];
		return usable.map((frequency) => ({ frequency, rx1Frequency: frequency }));
	}
	const { narrow, wide, downlink } = channels;
	const isWide = dataRate === channels.wideDataRate;
	if (!isWide && dataRate > channels.maxNarrowDataRate) return [];
	return list
		.filter((channel) => channel >= narrow.count === isWide)
		.map((channel) => ({
			frequency: isWide ? at(wide, channel - narrow.count) : at(narrow, channel),
			rx1Frequency: at(downlink, channel % downlink.count),
		}));
}

function channelNumbers({ narrow, wide }: FixedChannels): number[] {
	return Array.from({ length: narrow.count + wide.count }, (_, channel) => channel);
}

function at(grid: ChannelGrid, index: number): number {
	return grid.first + grid.step * index;
}
