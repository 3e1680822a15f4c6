import { Alarm, type Clock } from "signalbox/system/clock";
import { type Box, Canvas } from "./canvas";
import { type Font, printable, textWidth } from "./theme";

/** A pixel a frame at 30 frames a second. */
const MS_PER_PIXEL = 1000 / 30;
const PAUSE_MS = 1500;

/** A line of text. If it is too wide it scrolls to its end and back, pausing at both. */
export class Marquee extends Canvas {
	readonly #font: Font;
	readonly #clock: Clock;
	readonly #alarm = new Alarm(() => this.#advance());
	#source = "";
	#text = "";
	#overflow = 0;
	#offset = 0;
	#startedAt = 0;

	constructor(box: Omit<Box, "height">, font: Font, clock: Clock) {
		super({ ...box, height: font.height });
		this.#font = font;
		this.#clock = clock;
	}

	show(text: string): void {
		if (text === this.#source) return;
		const wasScrolling = this.#overflow > 0;
		const formerLength = this.#source.length;
		this.#source = text;
		this.#text = printable(text);
		this.#overflow = textWidth(this.#text, this.#font) - this.box.width;
		// A counter that ticks within a long line must not keep its end from being seen.
		if (!wasScrolling || text.length !== formerLength) this.#startedAt = this.#clock.now();
		this.#advance();
		this.redraw();
	}

	close(): void {
		this.#alarm.cancel();
	}

	protected draw(): void {
		this.write(this.#text, this.#font, -this.#offset, 0);
	}

	/** The position follows from the time, so late frames are skipped and not caught up. */
	#advance(): void {
		const overflow = this.#overflow;
		if (overflow <= 0) {
			this.#offset = 0;
			this.#alarm.cancel();
			return;
		}
		const leg = PAUSE_MS + overflow * MS_PER_PIXEL;
		const time = (this.#clock.now() - this.#startedAt) % (2 * leg);
		const moving = (time % leg) - PAUSE_MS;
		const travelled = Math.max(0, Math.floor(moving / MS_PER_PIXEL));
		const offset = time < leg ? travelled : overflow - travelled;
		this.#alarm.set(Math.max(1, (travelled + 1) * MS_PER_PIXEL - moving));
		if (offset === this.#offset) return;
		this.#offset = offset;
		this.redraw();
	}
}
