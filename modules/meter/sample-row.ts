// A reading as one row of a batch: the energy drawn, three powers, and then the meter's other counters.

import { type Batch, Detail, fitsEnergy, fitsPower, HEADER_LENGTH } from "./batch";
import type { Reading } from "./obis";
import { varintLength, zigzag } from "./varints";
import { COUNTER_NAMES, type Column, fitsCounter, fitsWidePower } from "./wide-columns";

export interface Row {
	/** The detail, and from bit 4 on which counters there are. A batch's rows are all of one kind. */
	readonly kind: number;
	readonly values: readonly number[];
}

const FIRST_COUNTER = 4;

const thousandths = (value: number | undefined): number | undefined =>
	value === undefined ? undefined : Math.round(1000 * value);

/** Undefined if the schema cannot hold it. A counter that it cannot hold is only left out. */
export function rowOf(reading: Reading, isWide: boolean, maxLength: number): Row | undefined {
	const { imported, exported, total, phases, eOut, gas, water } = reading;
	const power = phases ?? [total ?? 0, 0, 0];
	const values = [imported, ...power];
	let kind: number = Detail.phases;
	if (!phases) kind = total === undefined ? Detail.energyOnly : Detail.totalOnly;
	if (!isWide) return fitsEnergy(imported) && power.every(fitsPower) ? { kind, values } : undefined;

	let length = firstLength(values);
	if (!fitsCounter(imported) || !power.every(fitsWidePower) || length > maxLength) return undefined;
	const counters = [exported ?? thousandths(eOut), thousandths(gas), thousandths(water)];
	for (const [bit, count] of counters.entries()) {
		if (count === undefined || !fitsCounter(count)) continue;
		length += varintLength(count);
		if (length > maxLength) break;
		values.push(count);
		kind |= 0x10 << bit;
	}
	return { kind, values };
}

/** The most bytes that a batch of this row alone takes, in either schema. */
export function firstLength(values: readonly number[]): number {
	let length = HEADER_LENGTH + Math.max(4, varintLength(values[0]));
	for (let at = 1; at < values.length; at++)
		length +=
			at < FIRST_COUNTER ? Math.max(2, varintLength(zigzag(values[at]))) : varintLength(values[at]);
	return length;
}

/** The most bytes that this row adds, in either schema. Infinity if a counter falls. */
export function addedLength(columns: readonly number[][], values: readonly number[]): number {
	let length = 0;
	for (let at = 0; at < values.length; at++) {
		const column = columns[at];
		const change = values[at] - column[column.length - 1];
		const extendsRun = at >= FIRST_COUNTER && values[at] === column[column.length - 2];
		if (at > 0 && at < FIRST_COUNTER) length += varintLength(zigzag(change));
		else if (change < 0) return Number.POSITIVE_INFINITY;
		else if (!extendsRun) length += varintLength(2 * change);
	}
	return length;
}

export type NamedColumns = Pick<
	Batch,
	"detail" | "energy" | "power" | "exported" | "gas" | "water"
>;

export function nameColumns(kind: number, columns: readonly Column[]): NamedColumns {
	const names = COUNTER_NAMES.filter((_, bit) => kind & (0x10 << bit));
	return {
		detail: kind & 0x0f,
		energy: columns[0],
		power: columns.slice(1, FIRST_COUNTER),
		...Object.fromEntries(names.map((name, at) => [name, columns[FIRST_COUNTER + at]])),
	};
}
