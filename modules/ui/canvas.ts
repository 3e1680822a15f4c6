import "piu/MC";
import type * as Piu from "piu/MC";
import { DARK, type Font, LIT, textWidth } from "./theme";

export interface Box {
	readonly left: number;
	readonly top: number;
	readonly width: number;
	readonly height: number;
}

export type Alignment = "left" | "centre" | "right";

/** A Piu port that clears its box and draws within it. It is its own behaviour, which saves RAM. */
export abstract class Canvas {
	readonly content: Piu.Port;
	readonly width: number;
	readonly height: number;

	constructor({ left, top, width, height }: Box) {
		this.width = width;
		this.height = height;
		const options = { left, top, width, height, behavior: this };
		this.content = new Port(null, options as unknown as Piu.ContentDictionary) as Piu.Port;
	}

	protected abstract draw(): void;

	/** Called by Piu. */
	onDraw(): void {
		const { content, width, height } = this;
		content.pushClip(0, 0, width, height);
		content.fillColor(DARK, 0, 0, width, height);
		this.draw();
		content.popClip();
	}

	/** Asks Piu to draw the box again. */
	redraw(): void {
		this.content.invalidate(0, 0, this.width, this.height);
	}

	/** Called when it leaves the screen. */
	close(): void {}

	fill(left: number, top: number, width: number, height: number, lit = true): void {
		if (width > 0 && height > 0) this.content.fillColor(lit ? LIT : DARK, left, top, width, height);
	}

	/** `x` is the text's left edge, middle or right edge. `text` must have been through `printable`. */
	write(text: string, font: Font, x: number, top: number, alignment: Alignment = "left"): void {
		const shift =
			alignment === "left" ? 0 : textWidth(text, font) >> (alignment === "centre" ? 1 : 0);
		if (text !== "") this.content.drawString(text, font.style, LIT, x - shift, top, 0, 0);
	}
}

/** A canvas that a function draws. */
export class Drawing extends Canvas {
	#paint: (canvas: Canvas) => void;

	constructor(box: Box, paint: (canvas: Canvas) => void) {
		super(box);
		this.#paint = paint;
	}

	repaint(paint: (canvas: Canvas) => void): void {
		this.#paint = paint;
		this.redraw();
	}

	protected draw(): void {
		this.#paint(this);
	}
}
