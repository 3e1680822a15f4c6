import assert from "node:assert/strict";

// ESP-IDF's partition table.
const TABLE_OFFSET = 0x8000;
const ENTRY_BYTES = 32;
const ENTRY_MAGIC = 0x50aa;

export function partitionsOf(flash) {
	const partitions = [];
	for (let at = TABLE_OFFSET; flash.readUInt16LE(at) === ENTRY_MAGIC; at += ENTRY_BYTES) {
		const [offset, size] = [flash.readUInt32LE(at + 4), flash.readUInt32LE(at + 8)];
		const [name] = flash.toString("latin1", at + 12, at + 28).split("\0");
		partitions.push({ name, offset, size });
	}
	return partitions;
}

/** A view of its bytes. */
export function partitionOf(flash, name) {
	const partition = partitionsOf(flash).find((entry) => entry.name === name);
	assert.ok(partition, `the flash has no partition ${name}`);
	return flash.subarray(partition.offset, partition.offset + partition.size);
}
