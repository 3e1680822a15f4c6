import Bitmap from "commodetto/Bitmap";
import { Alarm, type Clock } from "signalbox/system/clock";
import { type Panel, ROWS_PER_PAGE } from "./panel";
import { packPixels } from "./pixels";

/** Piu's side of a screen. */
export interface ScreenContext {
	onIdle(): void;
}

interface Slide {
	readonly outgoing: Uint8Array;
	readonly mixed: Uint8Array;
	readonly forwards: boolean;
	readonly startedAt: number;
}

const SLIDE_MS = 200;
const SLIDE_FRAME_MS = 33;

/**
 * A Commodetto PixelsOut over panels of one size, stacked top to bottom, with the `start`, `stop` and
 * `context` that Piu needs of `globalThis.screen`.
 */
export class Screen {
	readonly panels: readonly Panel[];
	readonly width: number;
	readonly height: number;
	/** The picture, in the layout that pixels.ts describes. */
	readonly frame: Uint8Array;
	/** Counts finished pictures. */
	revision = 0;
	context: ScreenContext | undefined;
	readonly #clock: Clock;
	readonly #parts: readonly Uint8Array[];
	readonly #idle = new Alarm(this.onIdle, this);
	readonly #slideFrame = new Alarm(this.end, this);
	#slide: Slide | undefined;
	#interval = 0;
	#left = 0;
	#top = 0;
	#areaWidth = 0;

	constructor(panels: readonly Panel[], clock: Clock) {
		const [{ width, height }] = panels;
		const length = (width * height) / ROWS_PER_PAGE;
		this.panels = panels;
		this.#clock = clock;
		this.width = width;
		this.height = height * panels.length;
		this.frame = new Uint8Array(length * panels.length);
		this.#parts = panels.map((_, index) =>
			this.frame.subarray(index * length, (index + 1) * length),
		);
	}

	get pixelFormat(): number {
		return Bitmap.Gray256;
	}

	/** Poco may reuse its buffer as soon as `send` returns. */
	get async(): boolean {
		return false;
	}

	/** What is drawn next pushes the first panel's present picture out sideways. */
	slide(forwards: boolean): void {
		const [part] = this.#parts;
		this.#slide = {
			outgoing: part.slice(),
			mixed: part.slice(),
			forwards,
			startedAt: this.#clock.now(),
		};
	}

	/** Two pages at a time, so that a line of text costs one call to `send`. */
	pixels(): number {
		return 2 * this.width * ROWS_PER_PAGE;
	}

	pixelsToBytes(count: number): number {
		return count;
	}

	begin(left: number, top: number, width: number, _height: number): void {
		this.#left = left;
		this.#top = top;
		this.#areaWidth = width;
	}

	send(gray: ArrayBufferLike, offset = 0, count = gray.byteLength - offset): void {
		const rows = count / this.#areaWidth;
		packPixels(this.frame, this.width, gray, offset, this.#left, this.#top, this.#areaWidth, rows);
		this.#top += rows;
	}

	/** Another area of the same picture follows. */
	continue(): void {}

	end(): void {
		const { panels } = this;
		this.revision++;
		panels[0].show(this.#slide ? this.mix(this.#slide) : this.#parts[0]);
		for (let index = 1; index < panels.length; index++) panels[index].show(this.#parts[index]);
	}

	start(interval: number): void {
		this.#interval = interval;
		this.#idle.set(interval);
	}

	stop(): void {
		this.#interval = 0;
		this.#idle.cancel();
	}

	private onIdle(): void {
		this.context?.onIdle();
		if (this.#interval > 0 && !this.#idle.pending) this.#idle.set(this.#interval);
	}

	/** Whole columns of a page move together, so this is a copy or two for each page. */
	private mix({ outgoing, mixed, forwards, startedAt }: Slide): Uint8Array {
		const { width } = this;
		const [incoming] = this.#parts;
		const moved = Math.ceil((width * (this.#clock.now() - startedAt)) / SLIDE_MS);
		if (moved >= width) {
			this.#slide = undefined;
			return incoming;
		}
		const [left, right] = forwards ? [outgoing, incoming] : [incoming, outgoing];
		const cut = forwards ? moved : width - moved;
		for (let row = 0; row < mixed.length; row += width) {
			mixed.set(left.subarray(row + cut, row + width), row);
			mixed.set(right.subarray(row, row + cut), row + width - cut);
		}
		this.#slideFrame.set(SLIDE_FRAME_MS);
		return mixed;
	}
}
