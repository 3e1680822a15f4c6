import NeoPixel from "neopixel";
import { Alarm } from "signalbox/system/clock";
import type { Board } from "./board";
import { type DigitalPin, openOutput } from "./io";

export type LightState = "off" | "ready" | "set-up" | "busy" | "fault";

/** Dim: these LEDs are blinding at full current. */
const COLORS = Object.freeze(
	{
		off: [0, 0, 0],
		ready: [0, 6, 0],
		"set-up": [0, 0, 24],
		busy: [20, 10, 0],
		fault: [24, 0, 0],
		flash: [16, 16, 16],
	},
	true,
);
const FLASH_MS = 30;
const BLINK_MS = 250;

/** The board's LED, lit while something needs the owner and blinking while busy, and an RGB LED that says what. */
export class StatusLight {
	readonly #led: DigitalPin | undefined;
	readonly #darkAt: number;
	readonly #rgb: NeoPixel | undefined;
	readonly #flash = new Alarm(this.endFlash, this);
	#state: LightState = "off";
	#isLit = false;

	constructor({ led }: Board, rgbPin: number | undefined) {
		this.#darkAt = led?.activeLow ? 1 : 0;
		this.#led = led && openOutput(led, this.#darkAt);
		if (rgbPin !== undefined) this.#rgb = new NeoPixel({ length: 1, pin: rgbPin, order: "GRB" });
	}

	set(state: LightState): void {
		if (state === this.#state) return;
		this.#state = state;
		this.endFlash();
	}

	/** For a packet. */
	flash(): void {
		if (this.#state === "off") return;
		this.show("flash");
		this.#flash.set(FLASH_MS);
	}

	private show(look: LightState | "flash"): void {
		this.#isLit = look === "busy" ? !this.#isLit : look !== "off" && look !== "ready";
		this.#led?.write(this.#darkAt ^ Number(this.#isLit));
		if (!this.#rgb) return;
		const [red, green, blue] = COLORS[look];
		this.#rgb.setPixel(0, this.#rgb.makeRGB(red, green, blue));
		this.#rgb.update();
	}

	private endFlash(): void {
		this.show(this.#state);
		if (this.#state === "busy") this.#flash.set(BLINK_MS);
	}
}
