import Bitmap from "commodetto/Bitmap";
import { Alarm } from "signalbox/system/clock";
import { packPixels } from "./pixels";

const ROWS_PER_PAGE = 8;

/** Piu's side of a screen. */
export interface ScreenContext {
	onIdle(): void;
}

/**
 * A Commodetto PixelsOut that gathers Gray256 pixels into a monochrome frame, with the `start`,
 * `stop` and `context` that Piu needs of `globalThis.screen`. A subclass sends the frame to a panel.
 */
export abstract class PagedScreen {
	readonly width: number;
	readonly height: number;
	/** The picture, in the layout that pixels.ts describes. */
	readonly frame: Uint8Array;
	context: ScreenContext | undefined;
	readonly #idle = new Alarm(() => this.#onIdle());
	#interval = 0;
	#left = 0;
	#top = 0;
	#areaWidth = 0;

	constructor(width: number, height: number) {
		this.width = width;
		this.height = height;
		this.frame = new Uint8Array((width * height) / ROWS_PER_PAGE);
	}

	/** Called when `frame` holds a finished picture. */
	protected abstract present(): void;

	get pixelFormat(): number {
		return Bitmap.Gray256;
	}

	/** Poco may reuse its buffer as soon as `send` returns. */
	get async(): boolean {
		return false;
	}

	/** A page at a time, so that a line of text costs one call to `send`. */
	pixels(): number {
		return this.width * ROWS_PER_PAGE;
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
		this.present();
	}

	start(interval: number): void {
		this.#interval = interval;
		this.#idle.set(interval);
	}

	stop(): void {
		this.#interval = 0;
		this.#idle.cancel();
	}

	#onIdle(): void {
		this.context?.onIdle();
		if (this.#interval > 0 && !this.#idle.pending) this.#idle.set(this.#interval);
	}
}
