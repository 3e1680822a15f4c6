import "piu/MC";
import type * as Piu from "piu/MC";
import { DARK, type Font, LIT } from "./theme";

export interface Box {
	readonly left: number;
	readonly top: number;
	readonly width: number;
	readonly height: number;
}

/** A Piu port that clears its box and draws within it. */
export abstract class Canvas {
	readonly content: Piu.Port;
	readonly box: Box;

	constructor(box: Box) {
		this.box = box;
		const behavior = {
			onDraw: () => {
				this.content.pushClip(0, 0, box.width, box.height);
				this.content.fillColor(DARK, 0, 0, box.width, box.height);
				this.draw();
				this.content.popClip();
			},
		};
		this.content = new Port(null, { ...box, behavior } as Piu.ContentDictionary) as Piu.Port;
	}

	protected abstract draw(): void;

	/** Asks Piu to draw the box again. */
	protected redraw(): void {
		this.content.invalidate(0, 0, this.box.width, this.box.height);
	}

	protected fill(left: number, top: number, width: number, height: number): void {
		this.content.fillColor(LIT, left, top, width, height);
	}

	/** `text` must have been through `printable`. */
	protected write(text: string, font: Font, left: number, top: number): void {
		this.content.drawString(text, font.style, LIT, left, top, 0, 0);
	}
}
