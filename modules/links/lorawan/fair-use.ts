import { FRAME_OVERHEAD } from "signalbox/lorawan/data-frames";
import { uplinkAirtime } from "signalbox/lorawan/exchange";
import type { DataRate } from "signalbox/lorawan/region";

/** The fair use policy of The Things Network's public servers, in seconds of uplinks a day. */
const ALLOWED_SECONDS = 30;
const SECONDS_A_DAY = 86_400;

export interface DailyAirtime {
	/** Seconds, for the reports alone. */
	readonly airtimeADay: number;
	readonly warning: string | null;
}

/** What a day of such reports takes, one every `interval` seconds. */
export function dailyAirtime(
	rate: DataRate,
	payloadLength: number,
	interval: number,
): DailyAirtime {
	const each = uplinkAirtime(rate, FRAME_OVERHEAD + payloadLength) / 1000;
	const airtimeADay = Math.ceil((each * SECONDS_A_DAY) / interval);
	if (airtimeADay <= ALLOWED_SECONDS) return { airtimeADay, warning: null };
	const allowed = Math.ceil((each * SECONDS_A_DAY) / ALLOWED_SECONDS);
	return {
		airtimeADay,
		warning: `The reports take ${airtimeADay} s of airtime a day, and The Things Network allows ${ALLOWED_SECONDS} s. If that is your network, set the interval to ${allowed} s or more.`,
	};
}
