// Where an image spends its instructions, from the slices that native/slices.c reports.

import { execFileSync } from "node:child_process";
import type { ChipEvent } from "./link";

/** Instructions by the address at which their slice ended. */
export type Places = Map<number, number>;

export interface Tally {
	instructions: number;
	readonly places: Places;
}

/** The SDK's name for the task of XS. */
const XS_TASK = "main";
const SYMBOL_LINE = /^([\da-f]{8}) (\w) (.+)$/gm;

/** The names in an image's ELF file. */
export class Symbols {
	readonly #addresses = new Map<string, number>();
	/** In the order of their addresses. */
	readonly #functions: { readonly address: number; readonly name: string }[] = [];

	constructor(elfFile: string) {
		const options = { encoding: "utf8", maxBuffer: 1 << 26 } as const;
		const listing = execFileSync("nm", ["--numeric-sort", elfFile], options);
		for (const [, hex, kind, name] of listing.matchAll(SYMBOL_LINE)) {
			const address = Number.parseInt(hex, 16);
			this.#addresses.set(name, address);
			// An absolute symbol is one of the ROM's.
			if ("tTWA".includes(kind)) this.#functions.push({ address, name });
		}
	}

	addressOf(name: string): number {
		const address = this.#addresses.get(name);
		if (address === undefined) throw new Error(`the image has no symbol ${name}`);
		return address;
	}

	/** The functions with their instructions, the most first. */
	ranking(places: Places): [string, number][] {
		const totals = new Map<string, number>();
		for (const [place, count] of places) {
			const { name = "unknown" } = this.#functions.findLast((each) => each.address <= place) ?? {};
			totals.set(name, (totals.get(name) ?? 0) + count);
		}
		return [...totals].sort((one, other) => other[1] - one[1]);
	}
}

/** The instructions of both processors, but for the idle tasks' and those of interrupts within them. */
export class Profile {
	instructions = 0;
	readonly places: Places = new Map();
	/** The part that is XS's task, with the drivers that it calls. */
	readonly ofXs = newTally();
	/** Gets XS's own instructions between two feeds of the watchdog. Timers that are due together are one turn. */
	onTurn: ((turn: Tally) => void) | undefined;
	#turn = newTally();

	take({ kind, value: count, bytes }: ChipEvent): void {
		if (kind === "turn") {
			this.onTurn?.(this.#turn);
			this.#turn = newTally();
			return;
		}
		const [task] = bytes.toString("latin1", 4).split("\0");
		if (task.startsWith("IDLE")) return;
		for (const tally of task === XS_TASK ? [this, this.ofXs, this.#turn] : [this]) {
			const place = bytes.readUInt32LE();
			tally.instructions += count;
			tally.places.set(place, (tally.places.get(place) ?? 0) + count);
		}
	}
}

function newTally(): Tally {
	return { instructions: 0, places: new Map() };
}
