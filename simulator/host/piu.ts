// The part of Piu that the firmware uses: an application that holds ports at fixed places.

import type { PiuFont } from "./piu-font";
import {
	type Drawing,
	GRAY_256,
	intersect,
	isEmpty,
	type PixelsOut,
	type Rectangle,
	render,
} from "./poco";
import { allowOnly } from "./stand-in";

interface Screen extends PixelsOut {
	context: { onIdle(): void } | undefined;
	start(interval: number): void;
	stop(): void;
}

/** Sizes in Piu's command list on the ESP32. */
const COMMAND_BYTES = { fill: 12, text: 28, clip: 16 };

function grayOf(color: string): number {
	if (color !== "white" && color !== "black") throw new Error(`the Piu stand-in has no ${color}`);
	return color === "white" ? 255 : 0;
}

class Skin {
	readonly gray: number;

	constructor(options: { fill: string }) {
		allowOnly("Skin", options, ["fill"]);
		this.gray = grayOf(options.fill);
	}
}

class Port {
	readonly bounds: Rectangle;
	onInvalid: ((area: Rectangle) => void) | undefined;
	readonly #behavior: { onDraw(port: Port): void };
	#clips: Rectangle[] = [];
	#drawings: Drawing[] | undefined;

	constructor(
		_data: unknown,
		options: Record<"left" | "top" | "width" | "height", number> & {
			behavior: { onDraw(port: Port): void };
		},
	) {
		allowOnly("Port", options, ["left", "top", "width", "height", "behavior"]);
		const { left, top, width, height } = options;
		this.bounds = { x: whole(left), y: whole(top), width: whole(width), height: whole(height) };
		this.#behavior = options.behavior;
	}

	invalidate(x: number, y: number, width: number, height: number): void {
		if (this.#drawings) throw new Error("out of sequence");
		this.onInvalid?.(intersect(this.bounds, this.#place(x, y, width, height)));
	}

	pushClip(x: number, y: number, width: number, height: number): void {
		this.#clips.push(intersect(this.#clip, this.#place(x, y, width, height)));
	}

	popClip(): void {
		this.#clips.pop();
	}

	fillColor(color: string, x: number, y: number, width: number, height: number): void {
		this.#add({ clip: this.#clip, gray: grayOf(color), fill: this.#place(x, y, width, height) });
	}

	drawString(
		text: string,
		style: { font: PiuFont },
		color: string,
		left: number,
		top: number,
		width = 0,
	): void {
		if (width !== 0) throw new Error("the Piu stand-in does not shorten strings");
		const { x, y } = this.#place(left, top, 0, 0);
		this.#add({ clip: this.#clip, gray: grayOf(color), glyphs: style.font.glyphsOf(text), x, y });
	}

	/** As in Piu, a port is not clipped to its own bounds. */
	drawInto(drawings: Drawing[], screen: Rectangle): void {
		this.#drawings = drawings;
		this.#clips = [screen];
		this.#behavior.onDraw(this);
		this.#drawings = undefined;
		if (this.#clips.length !== 1) throw new Error("clip/origin stack not cleared");
	}

	get #clip(): Rectangle {
		return this.#clips[this.#clips.length - 1];
	}

	#add(drawing: Drawing): void {
		if (!this.#drawings) throw new Error("out of sequence");
		this.#drawings.push(drawing);
	}

	#place(x: number, y: number, width: number, height: number): Rectangle {
		return {
			x: this.bounds.x + whole(x),
			y: this.bounds.y + whole(y),
			width: whole(width),
			height: whole(height),
		};
	}
}

function whole(coordinate: number): number {
	if (!Number.isInteger(coordinate))
		throw new Error(`the Piu stand-in takes whole pixels, not ${coordinate}`);
	return coordinate;
}

interface ApplicationOptions {
	readonly skin: Skin;
	readonly displayListLength: number;
	readonly commandListLength: number;
}

class Application {
	readonly #screen: Screen;
	readonly #options: ApplicationOptions;
	readonly #bounds: Rectangle;
	readonly #ports = new Set<Port>();
	#dirty: Rectangle[] = [];

	constructor(screen: Screen, options: ApplicationOptions) {
		allowOnly("Application", options, [
			"skin",
			"displayListLength",
			"commandListLength",
			"regionLength",
			"touchCount",
		]);
		if (screen.pixelFormat !== GRAY_256) throw new Error("unsupported pixel format");
		this.#screen = screen;
		this.#options = options;
		this.#bounds = { x: 0, y: 0, width: screen.width, height: screen.height };
		screen.context = { onIdle: () => this.#update() };
		this.#invalidate(this.#bounds);
	}

	add(port: Port): void {
		if (port.onInvalid) throw new Error("already bound");
		this.#ports.add(port);
		port.onInvalid = (area) => this.#invalidate(area);
		this.#invalidate(port.bounds);
	}

	remove(port: Port): void {
		if (!this.#ports.delete(port)) throw new Error("not contained");
		port.onInvalid = undefined;
		this.#invalidate(port.bounds);
	}

	#invalidate(area: Rectangle): void {
		const visible = intersect(area, this.#bounds);
		if (isEmpty(visible)) return;
		if (this.#dirty.push(visible) === 1) this.#screen.start(1);
	}

	#update(): void {
		const { skin, displayListLength, commandListLength } = this.#options;
		const dirty = this.#dirty;
		this.#dirty = [];
		const drawings: Drawing[] = [{ clip: this.#bounds, gray: skin.gray, fill: this.#bounds }];
		let commandBytes = 0;
		for (const port of this.#ports) {
			if (dirty.every((area) => isEmpty(intersect(area, port.bounds)))) continue;
			port.drawInto(drawings, this.#bounds);
			commandBytes += COMMAND_BYTES.clip;
		}
		for (const drawing of drawings)
			commandBytes += COMMAND_BYTES["fill" in drawing ? "fill" : "text"];
		if (commandBytes > commandListLength) throw new Error("command list overflowed");

		for (const [index, area] of dirty.entries()) {
			render(this.#screen, area, drawings, displayListLength);
			if (index < dirty.length - 1) this.#screen.continue();
			else this.#screen.end();
		}
		this.#screen.stop();
	}
}

/** The globals that importing "piu/MC" defines. */
export function piuGlobals(
	globals: { screen?: unknown },
	loadFont: (name: string) => PiuFont,
): object {
	class Style {
		readonly font: PiuFont;

		constructor(options: { font: string }) {
			allowOnly("Style", options, ["font"]);
			this.font = loadFont(options.font);
		}

		measure(text: string): { width: number; height: number } {
			const width = this.font.glyphsOf(text).reduce((sum, glyph) => sum + glyph.advance, 0);
			return { width, height: this.font.height };
		}
	}
	class BoundApplication extends Application {
		constructor(_data: unknown, options: ApplicationOptions) {
			super(globals.screen as Screen, options);
		}
	}
	return { Application: BoundApplication, Port, Skin, Style };
}
