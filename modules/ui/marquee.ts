import { Alarm, type Clock } from "signalbox/system/clock";
import { type Alignment, type Box, Canvas } from "./canvas";
import { type Font, LIT, printable, textWidth } from "./theme";

export interface MarqueeText {
	readonly text: string;
	/** These stand still at the two ends, and `text` moves between them. */
	readonly left?: string;
	readonly right?: string;
	/** Of text that fits. */
	readonly align?: Alignment;
	/** To the end and back (the default), round and round, or to the end and no more. */
	readonly motion?: "return" | "loop" | "once";
	/** Pixels a second; 30 by default. */
	readonly speed?: number;
}

const FRAME_MS = 1000 / 30;
/** A timer that is due must not find the text a hair short of its next pixel. */
const ROUNDING_MS = 0.01;
const PAUSE_MS = 1500;
const COLUMN_GAP = 4;
const LOOP_GAP = 16;

/** A line of text, which scrolls if it is too wide. It holds a timer only while it does. */
export class Marquee extends Canvas {
	readonly #font: Font;
	readonly #clock: Clock;
	#alarm: Alarm | undefined;
	#source: MarqueeText = { text: "" };
	#text = "";
	/** Where the text may be. */
	#from = 0;
	#room = 0;
	#overflow = 0;
	#offset = 0;
	#startedAt = 0;

	constructor(box: Omit<Box, "height">, font: Font, clock: Clock) {
		super({ ...box, height: font.height });
		this.#font = font;
		this.#clock = clock;
	}

	show(content: string | MarqueeText): void {
		const source = typeof content === "string" ? { text: content } : content;
		const former = this.#source;
		const { text, left = "", right = "" } = source;
		if (text === former.text && source.left === former.left && source.right === former.right)
			return;
		const font = this.#font;
		// A counter that ticks within a long line must not keep its end from being seen.
		if (this.#overflow <= 0 || text.length !== former.text.length)
			this.#startedAt = this.#clock.now();
		this.#source = source;
		this.#text = printable(text);
		this.#from = left === "" ? 0 : textWidth(printable(left), font) + COLUMN_GAP;
		this.#room =
			this.width - this.#from - (right === "" ? 0 : textWidth(printable(right), font) + COLUMN_GAP);
		this.#overflow = this.#room > 0 ? textWidth(this.#text, font) - this.#room : 0;
		this.advance();
		this.redraw();
	}

	override close(): void {
		this.#alarm?.cancel();
	}

	protected draw(): void {
		const { left, right, align = "left", motion } = this.#source;
		const font = this.#font;
		const x = this.#from - this.#offset;
		if (left) this.write(printable(left), font, 0, 0);
		if (right) this.write(printable(right), font, this.width, 0, "right");
		if (this.#overflow <= 0) {
			const spare = align === "left" ? 0 : -this.#overflow >> (align === "centre" ? 1 : 0);
			if (this.#room > 0) this.write(this.#text, font, x + spare, 0);
			return;
		}
		const { content } = this;
		if (left || right) content.pushClip(this.#from, 0, this.#room, this.height);
		content.drawString(this.#text, font.style, LIT, x, 0, 0, 0);
		if (motion === "loop") content.drawString(this.#text, font.style, LIT, x + this.lap, 0, 0, 0);
		if (left || right) content.popClip();
	}

	private get lap(): number {
		return this.#overflow + this.#room + LOOP_GAP;
	}

	/** The position follows from the time, so late frames are skipped and not caught up. */
	private advance(): void {
		const { motion = "return", speed = 30 } = this.#source;
		const distance = motion === "loop" ? this.lap : this.#overflow;
		const msPerPixel = 1000 / speed;
		const leg = PAUSE_MS + distance * msPerPixel;
		const elapsed = this.#clock.now() - this.#startedAt;
		// biome-ignore lint/complexity/useMathMinMax: a call costs more, on every frame
		let offset = this.#overflow > 0 ? this.#overflow : 0;
		if (offset === 0 || (motion === "once" && elapsed >= leg)) {
			this.#alarm?.cancel();
		} else {
			const moving = (elapsed % leg) - PAUSE_MS;
			const travelled = moving > 0 ? ((moving + ROUNDING_MS) / msPerPixel) | 0 : 0;
			offset = motion === "return" && elapsed % (2 * leg) >= leg ? distance - travelled : travelled;
			this.#alarm ??= new Alarm(this.advance, this);
			const wait = (travelled + 1) * msPerPixel - moving;
			this.#alarm.set(speed > 30 && wait < FRAME_MS ? FRAME_MS : wait || 1);
		}
		if (offset === this.#offset) return;
		this.#offset = offset;
		this.redraw();
	}
}
