import type { Band } from "signalbox/radio/airtime";

export interface DataRate {
	/** 0 for FSK at 50 kbit/s. */
	readonly spreadingFactor: number;
	readonly bandwidth: number;
	/** Application bytes in an uplink without MAC commands; 0 if the rate cannot be used. */
	readonly maxPayload: number;
	/** The same while the dwell time of 400 ms applies. */
	readonly maxPayloadInDwell: number;
}

/** A few default channels, to which the network adds frequencies of its choice. */
export interface DynamicChannels {
	readonly kind: "dynamic";
	readonly defaults: readonly number[];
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
	/** The 500 kHz uplink channels, one for each sub-band. They use the next data rate. */
	readonly wide?: ChannelGrid;
	readonly downlink: ChannelGrid;
}

/** RX1 answers at the uplink's data rate plus `shift`, less an offset, within these bounds. */
export interface Rx1Rule {
	readonly shift: number;
	readonly min: number;
	readonly max: number;
	/** What each RX1DROffset takes off. */
	readonly offsets: readonly number[];
}

/** Class B's channel, or its several, through which beacons and ping slots hop. */
export interface BeaconPlan extends Partial<ChannelGrid> {
	readonly first: number;
	/** Of the beacon, and of ping slots until the network sets another. */
	readonly dataRate: number;
	/** Where ping slots are not on the beacon's channel. */
	readonly pingFrequency?: number;
}

/** One region of the LoRaWAN Regional Parameters (RP002). */
export interface Region {
	readonly name: string;
	readonly channels: DynamicChannels | FixedChannels;
	readonly bands: readonly Band[];
	/** By data rate number; undefined where the region has none that these chips can use. */
	readonly dataRates: readonly (DataRate | undefined)[];
	/** The data rates at which joins are tried, in turn. */
	readonly joinDataRates: readonly number[];
	readonly rx1: Rx1Rule;
	readonly rx2Frequency: number;
	readonly rx2DataRate: number;
	/** Without it, there is no class B. */
	readonly beacon?: BeaconPlan;
	/** dBm. */
	readonly maxEirp: number;
	/** Each TXPower step takes 2 dB off. */
	readonly maxPowerStep: number;
	/** "negotiated": it applies until TxParamSetupReq lifts it. */
	readonly dwellTime?: "always" | "negotiated";
	/** A new session takes downlinks to keep to the dwell time too. */
	readonly downlinkDwell?: boolean;
	/** dBm above which a channel counts as taken, where listening before talking is the law. */
	readonly listenThreshold?: number;
	/** Where the roles that are not LoRaWAN start out. */
	readonly peerFrequency: number;
}

export function rate(
	spreadingFactor: number,
	kHz: number,
	maxPayload: number,
	maxPayloadInDwell = maxPayload,
): DataRate {
	return { spreadingFactor, bandwidth: kHz * 1000, maxPayload, maxPayloadInDwell };
}

/** SF12 down to SF7 at 125 kHz, with their payload limits. */
export function narrowRates(...maxPayloads: number[]): DataRate[] {
	return maxPayloads.map((maxPayload, index) => rate(12 - index, 125, maxPayload));
}

export const FSK_RATE: DataRate = Object.freeze(rate(0, 125, 242));

export const PLAIN_RX1: Rx1Rule = Object.freeze(
	{ shift: 0, min: 0, max: 7, offsets: [0, 1, 2, 3, 4, 5] },
	true,
);

/** Regional limits are EIRP, and the stock antennas gain about this much. */
const ANTENNA_GAIN_DB = 2;
/** FCC 15.247 allows no more on a single sub-band. No other region gets near it with these chips. */
const MAX_POWER = 21;
const MIN_DWELL_DATA_RATE = 2;
/** From SF12 down, at 125 kHz. Some regions keep their uplinks shorter than a network may answer. */
const NARROW_DOWNLINK_PAYLOADS = Object.freeze([51, 51, 51, 115, 242, 242]);
/** In a data rate's field, this leaves the present one. */
export const KEEP_DATA_RATE = 0x0f;

/** A loop, since `find` is slow on XS and each uplink asks several times. */
export function bandOf({ bands }: Region, frequency: number): Band | undefined {
	for (let index = 0; index < bands.length; index++) {
		const band = bands[index];
		if (frequency < band.high && frequency >= band.low) return band;
	}
	return undefined;
}

/** The most dBm at the chip's pin that keep to the region, and to a further limit on the EIRP. */
export function allowedPower(region: Region, band: Band, eirp = region.maxEirp): number {
	return Math.min(Math.min(eirp, band.maxEirp ?? region.maxEirp) - ANTENNA_GAIN_DB, MAX_POWER);
}

export function rx1DataRate(
	region: Region,
	uplink: number,
	offset: number,
	dwell: boolean,
): number {
	const { shift, min, max, offsets } = region.rx1;
	const lowest = dwell ? Math.max(min, MIN_DWELL_DATA_RATE) : min;
	const dataRate = Math.max(
		lowest,
		Math.min(uplink + shift - offsets[offset], Math.max(max, uplink)),
	);
	return region.dataRates[dataRate] ? dataRate : dataRate - 1;
}

/** Bytes of payload and options that a downlink at this rate may hold. */
export function maxDownlinkPayload(region: Region, rate: DataRate, dwell: boolean): number {
	// Where the dwell time is only assumed, a network that does not keep to it is still heard.
	if (dwell && !region.downlinkDwell) return rate.maxPayloadInDwell;
	const narrow = rate.bandwidth === 125_000 && NARROW_DOWNLINK_PAYLOADS[12 - rate.spreadingFactor];
	return narrow && narrow > rate.maxPayload ? narrow : rate.maxPayload;
}

export function isDownlinkRate(region: Region, dataRate: number): boolean {
	return dataRate >= region.rx1.min && region.dataRates[dataRate] !== undefined;
}

/** 0 stands for the region's own. */
export function isClassBFrequency(region: Region, frequency: number): boolean {
	return frequency === 0 || isDownlinkFrequency(region, frequency);
}

export function isDownlinkFrequency(region: Region, frequency: number): boolean {
	const { channels, bands } = region;
	if (channels.kind === "dynamic") {
		return frequency >= bands[0].low && frequency <= bands[bands.length - 1].high;
	}
	const { first, step, count } = channels.downlink;
	const channel = (frequency - first) / step;
	return Number.isInteger(channel) && channel >= 0 && channel < count;
}
