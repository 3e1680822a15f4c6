import type { Packet } from "signalbox/radio/radio";

export interface RangeResult {
	readonly sent: number;
	/** Percent of the last pings, up to 20, that got no answer. */
	readonly loss: number;
	/** dB above what the spreading factor needs, as heard here and there; null until known. */
	readonly marginHere: number | null;
	readonly marginThere: number | null;
	readonly rssi: number | null;
}

const REMEMBERED = 20;
/** The chips report no higher SNR, so beyond it the RSSI tells more. */
const SNR_CEILING = 5;
const NOISE_FIGURE_DB = 6;

/** SX1276 data sheet, table 13. */
export function marginOf(
	{ rssi, snr }: Packet,
	spreadingFactor: number,
	bandwidth: number,
): number {
	const noise = -174 + 10 * Math.log10(bandwidth) + NOISE_FIGURE_DB;
	return Math.round(
		(snr < SNR_CEILING ? snr : Math.max(snr, rssi - noise)) + 2.5 * (spreadingFactor - 4),
	);
}

/** One board sends "PING n", and any other in the terminal role answers "PONG n margin". */
export class RangeTest {
	#sent = 0;
	/** Bit n: the ping n before the latest was answered. */
	#answered = 0;
	#last: Omit<RangeResult, "sent" | "loss"> = { marginHere: null, marginThere: null, rssi: null };

	get result(): RangeResult {
		// The latest ping counts only once it is answered: its answer may be on the way.
		const pending = this.#answered & 1 ? 0 : 1;
		const count = Math.max(0, Math.min(REMEMBERED, this.#sent - pending));
		let lost = 0;
		for (let age = pending; age < pending + count; age++) lost += 1 - ((this.#answered >> age) & 1);
		return { sent: this.#sent, loss: count ? Math.round((100 * lost) / count) : 0, ...this.#last };
	}

	ping(): string {
		this.#answered <<= 1;
		return `PING ${++this.#sent}`;
	}

	/** Returns whether the text was a pong. */
	takePong(text: string, margin: number, rssi: number): boolean {
		const match = /^PONG (\d+) (-?\d+)$/.exec(text);
		const age = this.#sent - Number(match?.[1]);
		if (match && age >= 0 && age < REMEMBERED) {
			this.#answered |= 1 << age;
			this.#last = { marginHere: margin, marginThere: Number(match[2]), rssi };
		}
		return match !== null;
	}
}

/** The answer to a ping; undefined for any other text. */
export function answerPing(text: string, margin: number): string | undefined {
	return /^PING \d{1,9}$/.test(text) ? `PONG ${text.slice(5)} ${margin}` : undefined;
}
