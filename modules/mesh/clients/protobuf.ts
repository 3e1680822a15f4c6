// As much of Protocol Buffers' encoding as flat messages need.

import { concatBytes } from "signalbox/system/bytes";

export type FieldValue = number | Uint8Array;

const Wire = Object.freeze({ varint: 0, fixed64: 1, bytes: 2, fixed32: 5 });
const MAX_VARINT_BYTES = 10;

/** Each entry is a field's number and its value. */
export function encodeFields(...fields: readonly (readonly [number, FieldValue])[]): Uint8Array {
	return concatBytes(
		...fields.flatMap(([field, value]) =>
			typeof value === "number"
				? [varint(8 * field + Wire.varint), varint(value)]
				: [varint(8 * field + Wire.bytes), varint(value.length), value],
		),
	);
}

/** By the fields' numbers. Undefined if the bytes are no message, as under another key. */
export function decodeFields(bytes: Uint8Array): Map<number, FieldValue> | undefined {
	const fields = new Map<number, FieldValue>();
	let at = 0;
	const readVarint = (): number => {
		for (let value = 0, count = 0; count < MAX_VARINT_BYTES && at < bytes.length; count++) {
			value += (bytes[at] & 0x7f) * 128 ** count;
			if (bytes[at++] < 0x80) return value;
		}
		return Number.NaN;
	};
	const readBytes = (length: number): Uint8Array | number => {
		at += length;
		return at <= bytes.length ? bytes.subarray(at - length, at) : Number.NaN;
	};
	while (at < bytes.length) {
		const tag = readVarint();
		let value: FieldValue = Number.NaN;
		if (tag % 8 === Wire.varint) value = readVarint();
		else if (tag % 8 === Wire.bytes) value = readBytes(readVarint());
		else if (tag % 8 === Wire.fixed32) value = readBytes(4);
		else if (tag % 8 === Wire.fixed64) value = readBytes(8);
		if (Number.isNaN(value) || tag < 8) return undefined;
		fields.set(Math.floor(tag / 8), value);
	}
	return fields;
}

function varint(value: number): Uint8Array {
	return value < 0x80
		? Uint8Array.of(value)
		: concatBytes(Uint8Array.of(value | 0x80), varint(value >>> 7));
}
