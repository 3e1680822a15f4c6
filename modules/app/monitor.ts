import { Screen } from "signalbox/display/screen";
import type { Services } from "signalbox/roles/role";
import { concatBytes } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { Carousel } from "signalbox/ui/carousel";
import { DISPLAY_SETTINGS } from "signalbox/ui/display-settings";
import type { Page } from "signalbox/ui/page";
import { openDesk, Pane } from "signalbox/ui/pane";
import type { Indicators } from "signalbox/ui/status-bar";
import type { openPanels } from "./open-panels";

const SHIFT_MS = 60_000;
/** The places that a shifted picture goes through, as left and top. */
// biome-ignore format: a table
const SHIFTS = Object.freeze([[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]], true);

/** The panels and what is on them: their look, their time-out, and the shift against burn-in. */
export class Monitor {
	readonly screen: Screen;
	readonly carousel: Carousel;
	readonly #services: Services;
	readonly #others: readonly { pane: Pane; view: string }[];
	readonly #pageFor: (view: string) => Page | undefined;
	readonly #timeout = new Alarm(this.switchOff, this);
	readonly #shift = new Alarm(this.shiftOnce, this);
	#lit = false;
	#shifts = 0;

	constructor(
		services: Services,
		panels: ReturnType<typeof openPanels>,
		pageFor: (view: string) => Page | undefined,
	) {
		this.#services = services;
		this.#pageFor = pageFor;
		this.screen = new Screen(
			panels.map(({ panel }) => panel),
			services.clock,
		);
		const desk = openDesk(this.screen, services.clock);
		this.carousel = new Carousel(desk, () => indicators(services));
		this.#others = panels.slice(1).map(({ view }) => ({ pane: new Pane(desk), view }));
	}

	get isLit(): boolean {
		return this.#lit;
	}

	/** Applies the settings, and starts the time-out anew. */
	wake(always = false): void {
		const values = this.#services.settings.of(DISPLAY_SETTINGS);
		const timeout = values["display.timeout"];
		const on = values["display.on"] || always;
		const look = {
			on,
			contrast: values["display.contrast"],
			invert: values["display.invert"],
			flip: values["display.flip"],
			offset: values["display.offset"],
		};
		for (const panel of this.screen.panels) {
			if (JSON.stringify(panel.look) !== JSON.stringify(look)) panel.configure(look);
		}
		if (timeout > 0) this.#timeout.set(1000 * timeout);
		else this.#timeout.cancel();
		this.carousel.advanceEvery(1000 * values["display.advance"]);
		if (on === this.#lit && (!on || values["display.shift"] === this.#shift.pending)) return;
		this.#lit = on;
		this.place(0);
	}

	/** Nothing is drawn, and no timer runs, until `wake`. */
	switchOff(): void {
		for (const panel of this.screen.panels) panel.configure({ on: false });
		this.#lit = false;
		this.place(0);
	}

	refresh(): void {
		this.carousel.refresh();
		for (let index = 0; index < this.#others.length; index++) this.#others[index].pane.refresh();
	}

	/** For the page: the width, one panel's height, flags for lit and inverted, then the frame. */
	picture(): Uint8Array {
		const [{ width, height, look }] = this.screen.panels;
		return concatBytes(
			Uint8Array.of(width, height, Number(look.on) | (Number(look.invert) << 1)),
			this.screen.frame,
		);
	}

	private place(shifts: number): void {
		const [{ width, height }] = this.screen.panels;
		const shifting = this.#lit && this.#services.settings.get(DISPLAY_SETTINGS, "display.shift");
		// An LED matrix does not burn in, and has no row to spare.
		const spare = shifting && height > 8 ? 1 : 0;
		const [left, top] = SHIFTS[spare * (shifts % SHIFTS.length)];
		const box = { left, top, width: width - 2 * spare, height: height - spare };
		this.#shifts = shifts;
		if (shifting) this.#shift.set(SHIFT_MS);
		else this.#shift.cancel();
		this.carousel.place(this.#lit ? box : undefined);
		for (const [index, { pane, view }] of this.#others.entries()) {
			const page = this.#lit ? this.#pageFor(view) : undefined;
			if (page) pane.open(page, { ...box, top: top + (index + 1) * height });
			else pane.close();
		}
	}

	private shiftOnce(): void {
		this.place(this.#shifts + 1);
	}
}

function indicators({ network, battery, faults }: Services): Indicators {
	const { station, rssi, accessPoint } = network.status;
	return {
		wifiBars: station === "connected" ? wifiBars(rssi) : undefined,
		accessPoint: accessPoint !== null,
		batteryPercent: battery.read()?.percent,
		fault: faults.all.length > 0,
	};
}

function wifiBars(rssi: number | null): number {
	if (rssi === null || rssi >= -65) return 3;
	return rssi >= -78 ? 2 : 1;
}
