import { randomFraction } from "signalbox/system/entropy";
import type { ForcedRejoin } from "./mac-commands";
import type { Session } from "./session";

/** When a LoRaWAN 1.1 device last rejoined, and what it has been told to. Times are the clock's. */
export interface RejoinSchedule {
	lastAt: number;
	lastFCnt: number;
	forced?: ForcedRejoin & { readonly at: number };
}

const LAST_REJOIN_COUNT = 0xffff;
const RANDOM_PERIOD_MS = 32_000;

/** When the next Rejoin-Request is due; Infinity for never. */
export function nextRejoinAt(schedule: RejoinSchedule, session: Session, fCntUp: number): number {
	if (session.rejoinCount >= LAST_REJOIN_COUNT) return Number.POSITIVE_INFINITY;
	if (schedule.forced) return schedule.forced.at;
	if (session.rejoinAfterUplinks === 0) return Number.POSITIVE_INFINITY;
	if (fCntUp - schedule.lastFCnt >= session.rejoinAfterUplinks) return 0;
	return schedule.lastAt + session.rejoinAfterMs;
}

/** Takes the request that is due off the schedule. */
export function takeRejoin(
	schedule: RejoinSchedule,
	now: number,
	fCntUp: number,
): { type: number; dataRate?: number } {
	const { forced } = schedule;
	schedule.lastAt = now;
	schedule.lastFCnt = fCntUp;
	if (!forced) return { type: 0 };
	const at = now + forced.period + RANDOM_PERIOD_MS * randomFraction();
	schedule.forced = forced.retries > 0 ? { ...forced, retries: forced.retries - 1, at } : undefined;
	return forced;
}
