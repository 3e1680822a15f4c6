// What a Signalbox adds to a beacon, in places where a stock node sees only noise. docs/mesh.md has
// the layout.

import type { Advertised, Frame } from "./frames";
import { Kind } from "./neighbours";

/** A Signalbox lists itself first, at distance 0, with its beacon period in these units. */
export const PERIOD_UNIT_MS = 10_000;
/** The metric in the header of a confirming Signalbox's beacon. */
export const CONFIRMS = 1;
/** A loop counts up to this, and then dies. A record with this distance offers no route. */
export const MAX_DISTANCE = 16;

/** The parts of a record's metric. */
const Bits = Object.freeze({ ours: 0x01, hash: 0x0e, gradeAt: 4, goodnessAt: 6 });
const MAX_PENALTY = 3;

export function kindOfSender({ sender, metric }: Frame, [first]: readonly Advertised[]): number {
	if (first?.destination !== sender || first.distance !== 0) return Kind.stock;
	return metric === CONFIRMS ? Kind.confirming : Kind.plain;
}

/**
 * A better route has a higher metric, as nodes of the other kinds expect. `grade` is how well we hear
 * the destination itself, from 0 to 3, and `ours` is 1 for a Signalbox.
 */
export function encodeMarks(penalty: number, grade: number, hash: number, ours: number): number {
	const goodness = penalty < MAX_PENALTY ? MAX_PENALTY - penalty : 0;
	return (goodness << Bits.goodnessAt) | (grade << Bits.gradeAt) | hash | ours;
}

export function penaltyOf({ metric }: Advertised, kind: number): number {
	return kind === Kind.confirming ? MAX_PENALTY - (metric >> Bits.goodnessAt) : 0;
}

/** The other kinds give no grade, but list whomever they hear at distance 1. */
export function gradeOf({ distance, metric }: Advertised, kind: number): number {
	if (kind === Kind.confirming) return (metric >> Bits.gradeAt) & 3;
	return distance === 1 ? 3 : 0;
}

export function isMarkedOurs({ metric }: Advertised, kind: number): boolean {
	return kind !== Kind.stock && (metric & Bits.ours) !== 0;
}

/** `hash` is that of our own address. One route in eight has it by chance. */
export function mayLeadBack({ distance, metric }: Advertised, kind: number, hash: number): boolean {
	return kind !== Kind.stock && distance > 1 && (metric & Bits.hash) === hash;
}

export function hashOf(address: number, sequence: number): number {
	return (Math.imul(address ^ (sequence << 9), 0x9e3779b1 + 2 * sequence) >>> 28) & Bits.hash;
}
