// A block that is being received, in raw flash:
//
//   the fragments, each in its place │ a stamp │ a bit for each that is missing │ equations
//
// Nothing is marked as there before it is written whole, so a power cut loses one fragment at most.

import { viewOf } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { type RawFlash, SECTOR_BYTES } from "signalbox/system/raw-flash";
import { littleEndian } from "./commands";
import { newBits } from "./parity";

export interface BlockShape {
	readonly fragments: number;
	readonly fragmentSize: number;
}

/** Each takes four bytes of RAM. */
const MAX_MISSING = 2000;
/** A block is taken only if the flash could mend this share of it. */
const LEAST_MENDABLE_SHARE = 0.05;
/** For equations that a power cut has left half written. */
const SPARE_SLOTS = 8;
const STAMP_BYTES = 4;
/** Before each equation: its state, and its pivot in two bytes. */
const HEADER_BYTES = 3;
const Slot = Object.freeze({ free: 0xff, begun: 0x0f, whole: 0x00 });

export class BlockStore {
	readonly #flash: RawFlash;
	readonly #shape: BlockShape;
	readonly #stampAt: number;
	readonly #equationsAt: number;
	readonly #end: number;

	constructor(flash: RawFlash, shape: BlockShape) {
		const { fragments, fragmentSize } = shape;
		this.#flash = flash;
		this.#shape = shape;
		this.#stampAt = fragments * fragmentSize;
		this.#equationsAt = this.#stampAt + STAMP_BYTES + Math.ceil(fragments / 8);
		const mostMissing = Math.min(fragments, MAX_MISSING);
		const wanted = this.slotAt(mostMissing + SPARE_SLOTS, this.equationLength(mostMissing));
		this.#end = Math.min(wanted, flash.status().size);
	}

	get fits(): boolean {
		return this.canMend(Math.ceil(LEAST_MENDABLE_SHARE * this.#shape.fragments));
	}

	canMend(missing: number): boolean {
		return missing <= MAX_MISSING && this.hasSlot(missing - 1, this.equationLength(missing));
	}

	/** A bit for each missing fragment, and then what their XOR is. */
	equationLength(missing: number): number {
		return Math.ceil(missing / 8) + this.#shape.fragmentSize;
	}

	hasSlot(slot: number, length: number): boolean {
		return this.slotAt(slot + 1, length) <= this.#end;
	}

	/** `stamp` tells this block from whatever else the flash may come to hold. */
	*erase(stamp: number): Generator<void> {
		for (let sector = 0; sector * SECTOR_BYTES < this.#end; sector++) {
			this.#flash.eraseBlock(sector);
			yield;
		}
		this.#flash.write(Uint8Array.from(littleEndian(stamp, STAMP_BYTES)), this.#stampAt);
	}

	hasStamp(stamp: number): boolean {
		return viewOf(this.read(this.#stampAt, STAMP_BYTES)).getUint32(0, true) === stamp;
	}

	read(position: number, length: number): Uint8Array {
		const bytes = new Uint8Array(length);
		this.#flash.read(bytes, position);
		return bytes;
	}

	readFragment(index: number, into: Uint8Array): void {
		this.#flash.read(into, index * into.length);
	}

	/** Writing the same bytes a second time does no harm. */
	writeFragment(index: number, bytes: Uint8Array): void {
		this.#flash.write(bytes, index * bytes.length);
	}

	readMissing(): Uint8Array {
		const missing = newBits(this.#shape.fragments);
		this.#flash.read(missing, this.#stampAt + STAMP_BYTES);
		return missing;
	}

	/** Clears the fragment's bit, in `missing` and in flash. */
	markPresent(index: number, missing: Uint8Array): void {
		const at = index >> 3;
		missing[at] &= ~(1 << (index & 7));
		this.#flash.write(missing.slice(at, at + 1), this.#stampAt + STAMP_BYTES + at);
	}

	readPivot(slot: number, length: number): number | "free" | "broken" {
		if (!this.hasSlot(slot, length)) return "free";
		const header = this.read(this.slotAt(slot, length), HEADER_BYTES);
		if (header[0] === Slot.whole) return viewOf(header).getUint16(1, true);
		return header[0] === Slot.free ? "free" : "broken";
	}

	readEquation(slot: number, into: Uint8Array): void {
		this.#flash.read(into, this.slotAt(slot, into.length) + HEADER_BYTES);
	}

	writeEquation(slot: number, pivot: number, equation: Uint8Array): void {
		const at = this.slotAt(slot, equation.length);
		this.#flash.write(Uint8Array.of(Slot.begun), at);
		this.#flash.write(Uint8Array.from(littleEndian(pivot, 2)), at + 1);
		this.#flash.write(equation, at + HEADER_BYTES);
		this.#flash.write(Uint8Array.of(Slot.whole), at);
	}

	private slotAt(slot: number, length: number): number {
		return this.#equationsAt + slot * (HEADER_BYTES + length);
	}
}

freezeGenerators(BlockStore.prototype.erase);
