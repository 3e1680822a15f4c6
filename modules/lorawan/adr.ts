// Adaptive data rate: LoRaWAN 1.0.4, sections 4.3.1.1 and 5.2.

import { changeMask, defaultPlan, usableChannels } from "./channels";
import type { DownlinkCommand, UplinkCommand } from "./mac-codec";
import type { LoRaWanOptions } from "./options";
import type { Region } from "./region";
import { type LinkParameters, maxPayload, type Session } from "./session";

const KEEP = 0x0f;
const MAX_UPLINK_DATA_RATE = 7;

export function canUse(region: Region, link: LinkParameters, dataRate: number): boolean {
	return (
		maxPayload(region, link, dataRate) > 0 && usableChannels(region, link, dataRate).length > 0
	);
}

/** Applies a block of LinkADRReq whole or not at all. */
export function applyLinkAdr(
	block: readonly DownlinkCommand<"LinkADRReq">[],
	session: Session,
	options: LoRaWanOptions,
): UplinkCommand<"LinkADRAns"> {
	const { region, radio } = options;
	const draft = { ...session };
	let maskOk = true;
	for (const { chMaskCntl, chMask } of block) {
		const mask = changeMask(region, draft, chMaskCntl, chMask);
		if (mask) draft.mask = mask;
		else maskOk = false;
	}
	if (draft.mask.every((word) => word === 0)) maskOk = false;
	if (!maskOk) draft.mask = session.mask;

	// All but the mask comes from the last command.
	const { dataRate, txPower, nbTrans } = block[block.length - 1];
	if (dataRate !== KEEP) draft.dataRate = dataRate;
	if (txPower !== KEEP) draft.powerStep = txPower;
	if (nbTrans > 0) draft.transmissions = nbTrans;
	else if (session.minor === 0) draft.transmissions = 1;

	let dataRateOk = canUse(region, draft, draft.dataRate);
	const reachable = draft.maxEirp - 2 * draft.powerStep >= radio.traits.minPower;
	let powerOk = draft.powerStep <= region.maxPowerStep && reachable;

	if (options.dataRate !== undefined) {
		// Without ADR, the network steers the channels alone.
		session.mask = draft.mask;
		dataRateOk &&= draft.dataRate === session.dataRate;
		powerOk &&= draft.powerStep === session.powerStep;
	} else if (maskOk && dataRateOk && powerOk) {
		Object.assign(session, draft);
	}
	return { name: "LinkADRAns", maskOk, dataRateOk, powerOk };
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

/** The count with the next uplink and `more` after it, but not past a step of the back-off. */
export function unansweredAhead(session: Session, more: number): number {
	const { unanswered, adrAckLimit, adrAckDelay } = session;
	const steps = Math.max(1, Math.floor((unanswered + 1 - adrAckLimit) / adrAckDelay) + 1);
	return Math.min(unanswered + 1 + more, adrAckLimit + steps * adrAckDelay - 1);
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
