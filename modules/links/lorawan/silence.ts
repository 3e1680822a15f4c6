// A network that has forgotten a session says nothing of it, just as one that is out of range. So a
// board that has long heard nothing asks for link checks, and then tries to join now and then. It keeps
// its session meanwhile, which works again at once if only the gateway was away.

import type { LoRaWanStatus } from "signalbox/lorawan/options";
import { randomFraction } from "signalbox/system/entropy";

/** Plain JSON, so that it outlasts a deep sleep. Times are the clock's. */
export interface Silence {
	/** The session's count of downlinks when the silence began. */
	readonly fCntDown: number;
	/** Link checks that have been asked for since. */
	checks: number;
	nextCheckAt: number;
}

const HOUR = 3_600_000;
/** A network that is well is thus asked twice a day at most. */
const QUIET_MS = 12 * HOUR;
const CHECKS_BEFORE_JOINING = 3;
const LONGEST_PAUSE_MS = 6 * HOUR;
/** A board that is switched off cannot count the hours. It counts uplinks: ADR has backed off by these. */
const QUIET_UPLINKS = 320;
const LOST_UPLINKS = 384;
/** Such a board tries to join at this share of its starts, since it has only 65,536 DevNonces. */
const JOINING_STARTS = 1 / 8;

export function beginSilence({ fCntDown, unanswered }: LoRaWanStatus, now: number): Silence {
	if (unanswered < LOST_UPLINKS) {
		return { fCntDown, checks: 0, nextCheckAt: unanswered < QUIET_UPLINKS ? now + QUIET_MS : now };
	}
	const nextCheckAt = randomFraction() < JOINING_STARTS ? now : now + HOUR;
	return { fCntDown, checks: CHECKS_BEFORE_JOINING, nextCheckAt };
}

/** What the report that is sent now should bring with it. It is taken as done. */
export function takeStep(silence: Silence, now: number): "check" | "join" | undefined {
	if (now < silence.nextCheckAt) return undefined;
	const joins = ++silence.checks - CHECKS_BEFORE_JOINING;
	silence.nextCheckAt = now + Math.min(HOUR * 2 ** Math.max(0, joins - 1), LONGEST_PAUSE_MS);
	return joins > 0 ? "join" : "check";
}

export function seemsForgotten(silence: Silence | undefined, { fCntDown }: LoRaWanStatus): boolean {
	return silence?.fCntDown === fCntDown && silence.checks >= CHECKS_BEFORE_JOINING;
}
