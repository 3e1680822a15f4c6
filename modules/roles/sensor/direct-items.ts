// The sensors' readings and labels as the direct link's items.

import { encodeItem, type Item, labelCode } from "signalbox/direct/report";
import { codeOf, type Reading } from "signalbox/sensors/reading";
import { Key } from "signalbox/system/aes";
import { encodeUtf8, viewOf } from "signalbox/system/bytes";

/** The readings, and after them a label for each sensor that has a name or a unit. */
export function allItems(readings: readonly Reading[]): Item[] {
	const labelled = readings.filter(
		({ sensor, name, unit }, index) => name + unit !== "" && readings[index - 1]?.sensor !== sensor,
	);
	return [
		...readings.map((reading): Item => [codeOf(reading), reading.value]),
		...labelled.map(({ sensor, name, unit }): Item => [labelCode(sensor), `${name}\n${unit}`]),
	];
}

/** A checksum of everything but the values. */
export function layoutOf(items: readonly Item[]): number {
	const text = items
		.map(([code, value]) => `${code} ${typeof value === "string" ? value : ""}`)
		.join();
	return viewOf(new Key(new Uint8Array(16)).mic(encodeUtf8(text))).getUint16(0);
}

/** As many of the first items as fit so many bytes. */
export function fitting(items: readonly Item[], room: number): Item[] {
	let left = room;
	return items.filter((item) => {
		left -= encodeItem(item).length;
		return left >= 0;
	});
}
