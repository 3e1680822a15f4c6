import type { Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { HeldPin } from "./held-pin";
import { SENSOR_WIRING_SETTINGS } from "./settings";

export const OUTPUT_USES = Object.freeze([
	"board",
	"changed",
	"clock",
	"life",
	"log",
	"settings",
] as const);
type Services = Using<typeof OUTPUT_USES>;

interface Suspended {
	readonly isOn: boolean;
	readonly safeAt: number;
}

/** A relay or a valve. It starts in its safe state, and returns to it when contact is lost. */
export class Output {
	isOn: boolean;
	readonly #services: Services;
	readonly #pin: HeldPin;
	readonly #alarm = new Alarm(this.onSilence, this);
	#safeAt: number;
	#isSuspended = false;

	constructor(services: Services, pin: number) {
		const suspended = services.life.retained.take<Suspended>("output");
		this.#services = services;
		this.isOn = suspended?.isOn ?? this.safeState;
		this.#safeAt = suspended?.safeAt ?? 0;
		this.#pin = new HeldPin(services.board, pin, this.level);
		this.#alarm.set(this.#safeAt - services.clock.now());
	}

	/** Milliseconds until it must return to its safe state. */
	get idleFor(): number {
		if (this.isOn === this.safeState) return Number.POSITIVE_INFINITY;
		return this.#safeAt - this.#services.clock.now();
	}

	/** The receiver or the broker has answered. */
	noteContact(): void {
		const { settings, clock } = this.#services;
		const ms = 60_000 * settings.get(SENSOR_WIRING_SETTINGS, "output.safeAfter");
		this.#safeAt = clock.now() + ms;
		this.#alarm.set(ms);
	}

	set(isOn: boolean): void {
		this.isOn = isOn;
		this.#pin.write(this.level);
		this.#services.changed.emit();
	}

	/** The next Output, after a sleep or a change of settings, goes on from here. */
	suspend(): void {
		this.#isSuspended = true;
		this.#services.life.retained.set("output", { isOn: this.isOn, safeAt: this.#safeAt });
	}

	close(): void {
		this.#alarm.cancel();
		if (!this.#isSuspended) this.set(this.safeState);
		this.#pin.close();
	}

	private get safeState(): boolean {
		return this.#services.settings.get(SENSOR_WIRING_SETTINGS, "output.safeState") === "on";
	}

	private get level(): boolean {
		return this.isOn !== this.#services.settings.get(SENSOR_WIRING_SETTINGS, "output.activeLow");
	}

	private onSilence(): void {
		if (this.isOn === this.safeState) return;
		this.#services.log.warn("Contact is lost, so the output has gone to its safe state");
		this.set(this.safeState);
	}
}
