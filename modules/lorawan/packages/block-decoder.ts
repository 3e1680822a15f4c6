// Rebuilds a block from its fragments and parity fragments, by Gaussian elimination.
//
// The fragments that are missing when the first parity fragment comes are the unknowns. Each parity
// fragment, less the fragments that are there, is an equation in them. It is reduced by the stored
// equations until its first unknown, the pivot, is one that no other begins with, and is then stored
// too. With an equation for every unknown, they are solved from the last to the first.

import { freezeGenerators } from "signalbox/system/generators";
import { xorInto } from "signalbox/system/xor";
import type { BlockShape, BlockStore } from "./block-store";
import type { PackageVersion } from "./commands";
import { hasBit, newBits, parityMembers, ROUNDS_A_STEP, setBit } from "./parity";

/** Its methods are generators, of which one may be under way at a time. */
export class BlockDecoder {
	/** Fragments of either kind that are still needed. */
	needed: number;
	/** Those that have come. Of the time before a power cut, only the useful ones count. */
	received = 0;
	/** More are missing than the flash has room to mend. */
	isOutOfRoom = false;
	readonly #store: BlockStore;
	readonly #shape: BlockShape;
	readonly #version: PackageVersion;
	readonly #missing: Uint8Array;
	/** By unknown: one more than the slot of the equation that begins with it, or 0. */
	#slots: Uint16Array | undefined;
	#nextSlot = 0;

	constructor(store: BlockStore, shape: BlockShape, version: PackageVersion) {
		this.#store = store;
		this.#shape = shape;
		this.#version = version;
		this.#missing = store.readMissing();
		this.needed = shape.fragments;
	}

	/** Goes on from what the flash holds. This comes first. */
	*load(): Generator<void> {
		let unknowns = 0;
		for (let index = 0; index < this.#shape.fragments; index++) {
			if (hasBit(this.#missing, index)) unknowns++;
			if ((index + 1) % ROUNDS_A_STEP === 0) yield;
		}
		this.needed = unknowns;
		const length = this.#store.equationLength(unknowns);
		for (; ; this.#nextSlot++) {
			const pivot = this.#store.readPivot(this.#nextSlot, length);
			if (pivot === "free") break;
			this.#slots ??= new Uint16Array(unknowns);
			if (pivot === "broken") continue;
			this.#slots[pivot] = this.#nextSlot + 1;
			this.needed--;
			if (pivot % 16 === 0) yield;
		}
		this.received = this.#shape.fragments - this.needed;
	}

	/** `number` counts from 1, and goes on past the block's own for parity fragments. */
	*add(number: number, bytes: Uint8Array): Generator<void> {
		const { fragments } = this.#shape;
		const index = number - 1;
		const isParity = index >= fragments;
		this.received++;
		if (!isParity && !hasBit(this.#missing, index)) return;
		if (!isParity && !this.#slots) {
			this.#store.writeFragment(index, bytes);
			this.#store.markPresent(index, this.#missing);
			this.needed--;
			this.isOutOfRoom &&= !this.#store.canMend(this.needed);
			return;
		}
		this.isOutOfRoom ||= !this.#slots && !this.#store.canMend(this.needed);
		if (this.isOutOfRoom) return;
		this.#slots ??= new Uint16Array(this.needed);
		// A fragment that comes this late is an equation with one member.
		const members = isParity
			? yield* parityMembers(number - fragments, fragments, this.#version)
			: newBits(fragments);
		if (!isParity) setBit(members, index);
		yield* this.reduce(yield* this.toEquation(members, bytes));
	}

	/** Once none is needed: writes the missing fragments. After a power cut, it is simply done again. */
	*solve(): Generator<void> {
		const slots = this.#slots;
		if (!slots) return;
		const indexOf = new Uint16Array(slots.length);
		for (let index = 0, unknown = 0; unknown < slots.length; index++) {
			if (hasBit(this.#missing, index)) indexOf[unknown++] = index;
			if (index % ROUNDS_A_STEP === 0) yield;
		}
		const [equation, sum] = this.newEquation();
		const known = new Uint8Array(sum.length);
		for (let pivot = slots.length - 1; pivot >= 0; pivot--) {
			this.#store.readEquation(slots[pivot] - 1, equation);
			for (let unknown = pivot + 1; unknown < slots.length; unknown++) {
				if (unknown % ROUNDS_A_STEP === 0) yield;
				if (!hasBit(equation, unknown)) continue;
				this.#store.readFragment(indexOf[unknown], known);
				xorInto(sum, known);
			}
			this.#store.writeFragment(indexOf[pivot], sum);
			yield;
		}
	}

	/** The whole of one, and the part of it that holds the sum. */
	private newEquation(): [Uint8Array, Uint8Array] {
		const unknowns = (this.#slots as Uint16Array).length;
		const equation = new Uint8Array(this.#store.equationLength(unknowns));
		return [equation, equation.subarray(-this.#shape.fragmentSize)];
	}

	private *toEquation(members: Uint8Array, bytes: Uint8Array): Generator<void, Uint8Array> {
		const [equation, sum] = this.newEquation();
		const known = new Uint8Array(sum.length);
		const { fragments } = this.#shape;
		sum.set(bytes);
		for (let index = 0, unknown = 0; index < fragments; index++) {
			if (index % ROUNDS_A_STEP === 0) yield;
			if (hasBit(this.#missing, index)) {
				if (hasBit(members, index)) setBit(equation, unknown);
				unknown++;
			} else if (hasBit(members, index)) {
				this.#store.readFragment(index, known);
				xorInto(sum, known);
			}
		}
		return equation;
	}

	/** One that is reduced to nothing has told nothing new. */
	private *reduce(equation: Uint8Array): Generator<void> {
		const slots = this.#slots as Uint16Array;
		const stored = new Uint8Array(equation.length);
		for (let unknown = 0; unknown < slots.length; unknown++) {
			if (unknown % ROUNDS_A_STEP === 0) yield;
			if (!hasBit(equation, unknown)) continue;
			if (slots[unknown] === 0) {
				this.keep(unknown, equation);
				return;
			}
			this.#store.readEquation(slots[unknown] - 1, stored);
			xorInto(equation, stored);
		}
	}

	private keep(pivot: number, equation: Uint8Array): void {
		this.isOutOfRoom = !this.#store.hasSlot(this.#nextSlot, equation.length);
		if (this.isOutOfRoom) return;
		this.#store.writeEquation(this.#nextSlot++, pivot, equation);
		(this.#slots as Uint16Array)[pivot] = this.#nextSlot;
		this.needed--;
	}
}

const methods = BlockDecoder.prototype as unknown as Record<string, { prototype: object }>;
freezeGenerators(methods.load, methods.add, methods.solve, methods.toEquation, methods.reduce);
