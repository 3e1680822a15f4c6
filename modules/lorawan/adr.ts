// Adaptive data rate: LoRaWAN 1.0.4, sections 4.3.1.1 and 5.2.

import { changeMask, defaultPlan, usableChannels } from "./channels";
import type { LoRaWanOptions } from "./options";
import type { Region } from "./region";
import { type LinkParameters, maxPayload, type Session } from "./session";

export const LINK_ADR_LENGTH = 5;
const KEEP = 0x0f;
const MAX_UPLINK_DATA_RATE = 7;
const Ack = Object.freeze({ mask: 1, dataRate: 2, power: 4, all: 7 });

export function canUse(region: Region, link: LinkParameters, dataRate: number): boolean {
	return (
		maxPayload(region, link, dataRate) > 0 && usableChannels(region, link, dataRate).length > 0
	);
}

/** Applies a block of LinkADRReq whole or not at all, and returns the status of LinkADRAns. */
export function applyLinkAdr(block: Uint8Array, session: Session, options: LoRaWanOptions): number {
	const { region, radio } = options;
	const draft = { ...session };
	let status: number = Ack.all;
	for (let at = 0; at < block.length; at += LINK_ADR_LENGTH) {
		const mask = changeMask(
			region,
			draft,
			(block[at + 4] >> 4) & 7,
			block[at + 2] | (block[at + 3] << 8),
		);
		if (mask) draft.mask = mask;
		else status &= ~Ack.mask;
	}
	if (draft.mask.every((word) => word === 0)) status &= ~Ack.mask;
	if (!(status & Ack.mask)) draft.mask = session.mask;

	// All but the mask comes from the last command.
	const [, rateAndPower, , , redundancy] = block.subarray(-LINK_ADR_LENGTH);
	if (rateAndPower >> 4 !== KEEP) draft.dataRate = rateAndPower >> 4;
	if ((rateAndPower & 0x0f) !== KEEP) draft.powerStep = rateAndPower & 0x0f;
	if (redundancy & 0x0f) draft.transmissions = redundancy & 0x0f;
	else if (session.minor === 0) draft.transmissions = 1;

	if (!canUse(region, draft, draft.dataRate)) status &= ~Ack.dataRate;
	const reachable = draft.maxEirp - 2 * draft.powerStep >= radio.traits.minPower;
	if (draft.powerStep > region.maxPowerStep || !reachable) status &= ~Ack.power;

	if (options.dataRate === undefined) {
		if (status === Ack.all) Object.assign(session, draft);
		return status;
	}
	// Without ADR, the network steers the channels alone.
	if (status & Ack.mask) session.mask = draft.mask;
	if (draft.dataRate !== session.dataRate) status &= ~Ack.dataRate;
	return draft.powerStep === session.powerStep ? status : status & ~Ack.power;
}

/** After a change to the channels or the dwell time: the nearest data rate that still works. */
export function adaptToChannels(link: LinkParameters, options: LoRaWanOptions): void {
	const { region, dataRate: wanted = link.dataRate } = options;
	for (let distance = 0; distance <= KEEP; distance++) {
		const dataRate = [wanted - distance, wanted + distance].find(
			(candidate) => candidate <= MAX_UPLINK_DATA_RATE && canUse(region, link, candidate),
		);
		if (dataRate === undefined) continue;
		link.dataRate = dataRate;
		return;
	}
	enableDefaultChannels(link, options);
	adaptToChannels(link, options);
}

/** After an uplink that got no downlink. Returns whether the session has changed. */
export function backOff(session: Session, options: LoRaWanOptions): boolean {
	const overdue = session.unanswered - session.adrAckLimit;
	if (options.dataRate !== undefined || overdue <= 0 || overdue % session.adrAckDelay !== 0)
		return false;
	const before = JSON.stringify(session);
	session.powerStep = 0;
	if (overdue > session.adrAckDelay) lowerDataRate(session, options);
	return JSON.stringify(session) !== before;
}

function lowerDataRate(session: Session, options: LoRaWanOptions): void {
	const { region } = options;
	const lower = session.dataRate - (region.dataRates[session.dataRate - 1] ? 1 : 2);
	const atBottom = maxPayload(region, session, lower) === 0;
	if (atBottom) session.transmissions = 1;
	else session.dataRate = lower;
	if (atBottom || !canUse(region, session, lower)) enableDefaultChannels(session, options);
	adaptToChannels(session, options);
}

function enableDefaultChannels(
	link: LinkParameters,
	{ region, subBand = 0 }: LoRaWanOptions,
): void {
	link.mask = defaultPlan(region, subBand).mask.map((word, index) => word | link.mask[index]);
}
