import type { Band } from "signalbox/radio/airtime";

export interface DataRate {
	readonly spreadingFactor: number;
	readonly bandwidth: number;
	/** Application bytes in an uplink without MAC commands. */
	readonly maxPayload: number;
}

/** A few default channels, to which the network adds frequencies of its choice. */
export interface DynamicChannels {
	readonly kind: "dynamic";
	readonly defaults: readonly number[];
	readonly maxDataRate: number;
}

export interface ChannelGrid {
	readonly first: number;
	readonly step: number;
	readonly count: number;
}

/** A fixed grid, of which the network switches channels on and off. */
export interface FixedChannels {
	readonly kind: "fixed";
	/** The 125 kHz uplink channels, in sub-bands of eight. */
	readonly narrow: ChannelGrid;
	readonly maxNarrowDataRate: number;
	/** The 500 kHz uplink channels, one for each sub-band. */
	readonly wide: ChannelGrid;
	readonly wideDataRate: number;
	readonly downlink: ChannelGrid;
}

/** One region of the LoRaWAN Regional Parameters (RP002). */
export interface Region {
	readonly name: string;
	readonly channels: DynamicChannels | FixedChannels;
	readonly bands: readonly Band[];
	/** By data rate number; undefined where the region has no LoRa rate. */
	readonly dataRates: readonly (DataRate | undefined)[];
	/** The data rates at which joins are tried, in turn. */
	readonly joinDataRates: readonly number[];
	/** By uplink data rate, then by RX1 offset. */
	readonly rx1DataRates: readonly (readonly number[])[];
	readonly rx2Frequency: number;
	readonly rx2DataRate: number;
	/** dBm. */
	readonly maxEirp: number;
}

export function rate(spreadingFactor: number, kHz: number, maxPayload: number): DataRate {
	return { spreadingFactor, bandwidth: kHz * 1000, maxPayload };
}

export function bandOf(region: Region, frequency: number): Band | undefined {
	return region.bands.find((band) => frequency >= band.low && frequency < band.high);
}
