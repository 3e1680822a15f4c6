import type { Picture } from "../chips/panel-model";

interface Window {
	readonly width: number;
	readonly height: number;
	begin(x: number, y: number, width: number, height: number): void;
	send(pixels: ArrayBufferLike): void;
	end(): void;
}

/** Taken before the firmware makes its panel the screen. */
const window = (globalThis as unknown as { screen: Window }).screen;

/** Draws what the panel's model shows in the middle of the simulator's own window. */
export function mirror({ width, height, pixels }: Picture): void {
	if (width > window.width || height > window.height) return;
	window.begin((window.width - width) >> 1, (window.height - height) >> 1, width, height);
	window.send(pixels.map((lit) => lit * 255).buffer);
	window.end();
}
