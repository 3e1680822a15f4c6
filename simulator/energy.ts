import type { Machine } from "./host/environment";

/** Typical currents in mA. docs/boards.md says where each comes from. */
const CURRENTS = {
	awake: 50,
	wifi: 50,
	lightSleep: 0.8,
	asleep: 0.01,
	sending: 90,
	listening: 11.5,
	radioStandby: 1.6,
	display: 10,
} as const;

/** A start takes no virtual time, and is charged this long. */
export const BOOT_MS = 500;
const CAPACITY_MAH = 2000;

export type EnergyState = keyof typeof CURRENTS;

export interface BatteryEstimate {
	/** Milliseconds in each state. */
	readonly times: Readonly<Record<EnergyState, number>>;
	readonly averageMilliamps: number;
	readonly capacity: number;
	readonly days: number;
}

/** Adds up the time that a board spends in each state, across its starts. */
export class EnergyMeter {
	readonly #closed = {
		awake: 0,
		wifi: 0,
		lightSleep: 0,
		asleep: 0,
		sending: 0,
		listening: 0,
		radioStandby: 0,
		display: 0,
	};
	#running: { machine: Machine; since: number } | undefined;
	#sleeping: { states: EnergyState[]; since: number } | undefined;

	start(machine: Machine, now: number): void {
		this.stop(now);
		this.#closed.awake += BOOT_MS;
		this.#running = { machine, since: now };
	}

	/** Whatever the firmware has left on goes on drawing current. */
	sleep(now: number): void {
		const circuit = this.#running?.machine.circuit;
		const states: EnergyState[] = ["asleep"];
		if (circuit?.radioAnswers && !circuit.radio.asleep) states.push("radioStandby");
		if (circuit?.peripheralsPowered && circuit.panels.models[0].on) states.push("display");
		this.stop(now);
		this.#sleeping = { states, since: now };
	}

	stop(now: number): void {
		Object.assign(this.#closed, this.times(now));
		this.#running = this.#sleeping = undefined;
	}

	times(now: number): Record<EnergyState, number> {
		const times = { ...this.#closed };
		const { states = [], since: asleepSince = now } = this.#sleeping ?? {};
		for (const state of states) times[state] += now - asleepSince;
		if (!this.#running) return times;
		const { machine, since } = this.#running;
		const { radio, panels } = machine.circuit;
		times.awake += now - since - machine.lightSleep.totalMs;
		times.lightSleep += machine.lightSleep.totalMs;
		times.wifi += now - (machine.wifi.startedAt ?? now);
		times.sending += radio.modem.transmitterOnMs;
		times.listening += radio.modem.receiverOnMs;
		times.display += panels.onMs;
		return times;
	}
}

/** In mA × ms. */
export function chargeOf(times: Partial<Record<EnergyState, number>>): number {
	const spells = Object.entries(times) as [EnergyState, number][];
	return spells.reduce((sum, [state, ms]) => sum + ms * CURRENTS[state], 0);
}

export function estimateBattery(times: Record<EnergyState, number>): BatteryEstimate {
	const averageMilliamps = chargeOf(times) / (times.awake + times.lightSleep + times.asleep);
	const days = CAPACITY_MAH / averageMilliamps / 24;
	return { times, averageMilliamps, capacity: CAPACITY_MAH, days };
}
