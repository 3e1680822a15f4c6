import { tuneUart, writeUart } from "signalbox/esp32/uart";
import { parityOf } from "signalbox/meter/parser";
import type { TextParser } from "signalbox/meter/text-parser";
import { encodeUtf8, toArrayBuffer } from "signalbox/system/bytes";
import type { Line } from "./line-search";

const Step = Object.freeze({ name: 0, acknowledge: 1, changeRate: 2, data: 3 });
const SIGN_ON_BAUD = 300;
/** The request, the 1.5 s that a meter may take to react, and its name. */
const NAME_MS = 3200;
/** A meter needs 200 ms before it listens again. */
const REACTION_MS = 220;
/** Six characters at 300 baud, and a little. */
const ACKNOWLEDGEMENT_MS = 205;
/** Characters are at most 1.5 s apart. */
const PAUSE_MS = 1800;
/** Enough for 18,000 characters at 300 baud. */
const LONGEST_MS = 600_000;

/** One request for a meter's data, in IEC 62056-21's modes A, B and C. */
export class Readout {
	/** Of the data, once the meter has answered. */
	line: Line | undefined;
	readonly #parser: TextParser;
	readonly #inverted: boolean;
	readonly #startedAt: number;
	#step: number = Step.name;
	#dueAt: number;
	#name: string | undefined;

	constructor(parser: TextParser, inverted: boolean, now: number) {
		this.#parser = parser;
		this.#inverted = inverted;
		this.#startedAt = now;
		this.#dueAt = now + NAME_MS;
		parser.onName = (name) => {
			this.#name ??= name;
		};
		tuneUart(SIGN_ON_BAUD, inverted, false);
		send("/?!\r\n");
	}

	/** Takes the outcome of each look at the port, and returns whether the exchange goes on. */
	advance(now: number, hasBytes: boolean): boolean {
		if (this.#step === Step.name && this.#name) this.takeName(this.#name, now);
		if (this.#step === Step.data && hasBytes) this.#dueAt = now + PAUSE_MS;
		if (now < this.#dueAt) return now - this.#startedAt < LONGEST_MS;
		if (this.#step === Step.acknowledge) {
			send(`\x060${this.#name?.[3]}0\r\n`);
			this.next(Step.changeRate, now + ACKNOWLEDGEMENT_MS);
		} else if (this.#step === Step.changeRate) this.changeRate(now);
		else return false;
		return true;
	}

	/** The name's fourth character offers a rate: a digit in mode C, a letter in mode B. */
	private takeName(name: string, now: number): void {
		const inModeC = "0123456".indexOf(name[3]);
		const doublings = inModeC < 0 ? "ABCDEF".indexOf(name[3]) + 1 : inModeC;
		this.line = { baud: SIGN_ON_BAUD << doublings, inverted: this.#inverted, evenParity: false };
		if (inModeC >= 0) {
			// The head may see its own acknowledgement, and a change of rate makes noise.
			this.#parser.skipToBlock();
			this.next(Step.acknowledge, now + REACTION_MS);
		} else this.changeRate(now);
	}

	private changeRate(now: number): void {
		const baud = this.line?.baud ?? SIGN_ON_BAUD;
		if (baud !== SIGN_ON_BAUD) tuneUart(baud, this.#inverted, false);
		this.next(Step.data, now + PAUSE_MS);
	}

	private next(step: number, dueAt: number): void {
		this.#step = step;
		this.#dueAt = dueAt;
	}
}

/** 7E1, through a port that is set to 8N1. */
function send(text: string): void {
	writeUart(toArrayBuffer(encodeUtf8(text).map((byte) => byte | (parityOf(byte) << 7))));
}
