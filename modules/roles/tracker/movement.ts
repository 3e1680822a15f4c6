import type { Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import type { Gps, Position } from "signalbox/system/gps";
import { TRACKER_SETTINGS } from "./settings";
import { metresBetween, type Place, SteadyPlace } from "./steady-place";

type Services = Using<readonly ["clock", "settings"]>;

const LOOK_MS = 1000;

/** Asks for a report when the board is far enough from where it made the last one. */
export class MovementWatch {
	readonly #services: Services;
	readonly #gps: Pick<Gps, "position">;
	readonly #onMoved: () => void;
	readonly #steady = new SteadyPlace();
	readonly #nextLook = new Alarm(this.look, this);
	#lastFix: Position | undefined;
	#origin: Place | undefined;
	#pauseBeganAt = Number.NEGATIVE_INFINITY;
	#news: "none" | "waiting" | "packed" = "none";

	constructor(services: Services, gps: Pick<Gps, "position">, onMoved: () => void) {
		this.#services = services;
		this.#gps = gps;
		this.#onMoved = onMoved;
		this.#nextLook.set(LOOK_MS);
	}

	/** It has asked for a report that has not gone out yet. */
	get hasMoved(): boolean {
		return this.#news !== "none";
	}

	/** Any report starts the distance and the pause anew. One with a poor fix starts the pause alone. */
	onPacked(): void {
		this.#origin = this.#steady.place ?? this.#origin;
		this.#pauseBeganAt = this.#services.clock.now();
		if (this.#news === "waiting") this.#news = "packed";
	}

	onSent(): void {
		if (this.#news === "packed") this.#news = "none";
	}

	close(): void {
		this.#nextLook.cancel();
	}

	private look(): void {
		const { clock, settings } = this.#services;
		this.#nextLook.set(LOOK_MS);
		const fix = this.#gps.position;
		// A receiver that has fallen silent must not have its last fix counted again.
		if (fix === this.#lastFix) return;
		this.#lastFix = fix;
		this.#steady.add(fix);
		const pause = 1000 * settings.get(TRACKER_SETTINGS, "tracker.pause");
		if (this.#origin && clock.now() - this.#pauseBeganAt < pause) return;
		const { place } = this.#steady;
		if (!place) return;
		this.#origin ??= place;
		const wanted = settings.get(TRACKER_SETTINGS, "tracker.distance");
		const needed = Math.max(wanted, this.#origin.doubt + place.doubt);
		if (metresBetween(this.#origin, place) < needed) return;
		this.#pauseBeganAt = clock.now();
		this.#news = "waiting";
		this.#onMoved();
	}
}
