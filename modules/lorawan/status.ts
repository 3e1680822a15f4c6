import type { Conversation } from "./conversation";
import type { LoRaWanStatus } from "./options";
import type { Region } from "./region";
import { downlinkCount } from "./session";

/** The part of a device's status that comes from its session, if it has one. */
export function describeSession(
	region: Region,
	conversation: Conversation | undefined,
): Omit<LoRaWanStatus, "state" | "joinAttempts"> {
	const { session, progress, lastHeard } = conversation ?? {};
	return {
		devAddr: session?.devAddr.toString(16).padStart(8, "0") ?? null,
		version: session ? `1.${session.minor}` : null,
		dataRate: session?.dataRate ?? null,
		spreadingFactor: (session && region.dataRates[session.dataRate]?.spreadingFactor) ?? null,
		fCntUp: progress?.fCntUp ?? 0,
		fCntDown: session ? downlinkCount(session) : 0,
		unanswered: session?.unanswered ?? 0,
		rssi: lastHeard?.rssi ?? null,
		snr: lastHeard?.snr ?? null,
	};
}
