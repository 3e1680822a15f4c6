import type { LoRaWanStatus } from "signalbox/lorawan/options";
import { findRegion } from "signalbox/lorawan/region-list";
import { counted } from "signalbox/system/text";
import { type Silence, seemsForgotten } from "./silence";

export interface LinkFacts {
	readonly status: LoRaWanStatus;
	readonly region: string;
	readonly usesAdr: boolean;
	readonly isAbp: boolean;
	readonly silence: Silence | undefined;
	/** Milliseconds for which the duty cycle still holds back a report that is due. */
	readonly heldBackFor: number;
	/** Milliseconds since the board started. */
	readonly runningFor?: number;
}

/** ADR asks for an answer from the 64th uplink on, and begins to back off here. */
const UNANSWERED_LIMIT = 96;
const MINUTE = 60_000;
const BEACON_SEARCH_MS = 10 * MINUTE;

/** What seems to be wrong with a LoRaWAN link, and what to try. */
export function diagnoseLink(facts: LinkFacts): string | undefined {
	const { status, region, usesAdr, isAbp, silence, heldBackFor } = facts;
	const { state, joinAttempts, unanswered } = status;
	if (state === "joining")
		return joinAttempts >= 3 ? explainJoins(joinAttempts, region) : undefined;
	if (seemsForgotten(silence, status)) {
		const remedy = isAbp
			? "Check that the network still has this DevAddr and these keys."
			: "The board goes on sending, and tries to join again every few hours.";
		return `The network does not answer link checks. It has forgotten this device, or no gateway is in range. ${remedy}`;
	}
	if (usesAdr && unanswered > UNANSWERED_LIMIT) {
		return `${unanswered} uplinks sent since the network last answered: check the gateway, or join again.`;
	}
	if (status.beacon?.state === "searching" && (facts.runningFor ?? 0) > BEACON_SEARCH_MS) {
		return "No beacon is heard, so downlinks come only after an uplink. Class B needs a gateway with a GPS receiver that sends beacons.";
	}
	if (heldBackFor > MINUTE) {
		const wait = counted(Math.ceil(heldBackFor / MINUTE), "minute");
		return `This hour's airtime is used up, so the next report waits for ${wait}. Time without power does not count. Send less often, or at a faster data rate.`;
	}
	return undefined;
}

function explainJoins(attempts: number, region: string): string {
	const hasSubBands = findRegion(region)?.channels.kind === "fixed";
	const causes = [
		`the gateway is not on ${region}${hasSubBands ? ", or uses another sub-band" : ""}`,
		"the DevEUI or the JoinEUI is not the registered one",
		"the bytes of an EUI or of the key are in reverse order",
		"the key is wrong",
		"no gateway is in range, or the antenna is missing",
	];
	return `${counted(attempts, "join")} sent, none answered. Possible causes: ${causes.join("; ")}.`;
}
