import { type ChannelPlan, defaultPlan } from "./channels";
import type { UplinkCommand } from "./mac-codec";
import type { Region } from "./region";

/** How a device sends and listens. The network changes these with MAC commands. */
export interface LinkParameters extends ChannelPlan {
	dataRate: number;
	/** In steps of 2 dB below `maxEirp`. */
	powerStep: number;
	maxEirp: number;
	/** How often each uplink is sent, unless a downlink comes first. */
	transmissions: number;
	rx1Offset: number;
	/** Milliseconds. */
	rx1Delay: number;
	rx2Frequency: number;
	rx2DataRate: number;
	/** The device may send for one part in two to the power of this. */
	dutyExponent: number;
	uplinkDwell: boolean;
	downlinkDwell: boolean;
	adrAckLimit: number;
	adrAckDelay: number;
}

/** Hex. LoRaWAN 1.0 has one network key, which stands for all three. */
export interface SessionKeyText {
	readonly appSKey: string;
	readonly fNwkSIntKey: string;
	readonly sNwkSIntKey: string;
	readonly nwkSEncKey: string;
}

export interface Counters {
	/** No uplink counter from this one on has been used. */
	fCntUpUnused: number;
	/** The lowest that a downlink may have. LoRaWAN 1.0 has only the first. */
	nFCntDown: number;
	aFCntDown: number;
	/** Uplinks since the last class A downlink. */
	unanswered: number;
}

export function downlinkCount({ nFCntDown, aFCntDown }: Counters): number {
	return nFCntDown + aFCntDown;
}

/** What the network has set or confirmed. A frequency of 0 is the region's own. */
export interface ClassBParameters {
	readonly periodicity?: number;
	readonly pingFrequency?: number;
	readonly pingDataRate?: number;
	readonly beaconFrequency?: number;
}

/** All that is needed to go on after a reboot without a new join. */
export interface Session extends LinkParameters, Counters {
	/** Ties the session to the keys and region with which it was made. */
	readonly owner: string;
	/** Tells sessions of one owner apart. */
	readonly id: string;
	/** Of the version: 1 for LoRaWAN 1.1. */
	readonly minor: 0 | 1;
	readonly devAddr: number;
	readonly netId: number;
	readonly keys: SessionKeyText;
	/** Answers that every uplink repeats until a class A downlink comes. */
	sticky: readonly UplinkCommand[];
	/** LoRaWAN 1.1: RekeyInd or ResetInd has been answered. */
	confirmed: boolean;
	/** LoRaWAN 1.1: the class that the network has confirmed. */
	classC: boolean;
	classB?: ClassBParameters;
	rejoinCount: number;
	/** A type 0 rejoin follows this many uplinks or ms; 0 for never. */
	rejoinAfterUplinks: number;
	rejoinAfterMs: number;
}

export function defaultParameters(region: Region, subBand: number): LinkParameters {
	return {
		...defaultPlan(region, subBand),
		dataRate: region.joinDataRates[0],
		powerStep: 0,
		maxEirp: region.maxEirp,
		transmissions: 1,
		rx1Offset: 0,
		rx1Delay: 1000,
		rx2Frequency: region.rx2Frequency,
		rx2DataRate: region.rx2DataRate,
		dutyExponent: 0,
		uplinkDwell: region.dwellTime !== undefined,
		downlinkDwell: region.downlinkDwell === true,
		adrAckLimit: 64,
		adrAckDelay: 32,
	};
}

export function newSession(
	parameters: LinkParameters,
	identity: Pick<Session, "owner" | "id" | "minor" | "devAddr" | "netId" | "keys">,
): Session {
	return {
		rejoinAfterUplinks: 0,
		rejoinAfterMs: 0,
		...parameters,
		...identity,
		fCntUpUnused: 0,
		nFCntDown: 0,
		aFCntDown: 0,
		unanswered: 0,
		sticky: [],
		confirmed: identity.minor === 0,
		classC: false,
		rejoinCount: 0,
	};
}

/** A copy that later MAC commands do not change. Written out, since a spread is slow on XS. */
export function linkParametersOf(session: Session): LinkParameters {
	return {
		channels: session.channels,
		mask: session.mask,
		dataRate: session.dataRate,
		powerStep: session.powerStep,
		maxEirp: session.maxEirp,
		transmissions: session.transmissions,
		rx1Offset: session.rx1Offset,
		rx1Delay: session.rx1Delay,
		rx2Frequency: session.rx2Frequency,
		rx2DataRate: session.rx2DataRate,
		dutyExponent: session.dutyExponent,
		uplinkDwell: session.uplinkDwell,
		downlinkDwell: session.downlinkDwell,
		adrAckLimit: session.adrAckLimit,
		adrAckDelay: session.adrAckDelay,
	};
}

/** Application bytes that an uplink at this data rate holds; 0 if it cannot be used. */
export function maxPayload(region: Region, link: LinkParameters, dataRate = link.dataRate): number {
	const rate = region.dataRates[dataRate];
	return (link.uplinkDwell ? rate?.maxPayloadInDwell : rate?.maxPayload) ?? 0;
}
