import Timer from "timer";
import type { Cancel, Scheduler } from "../chips/scheduler";
import { VirtualTime } from "./models";

/** Real time, in Unix milliseconds. Events keep their order and their times, however late. */
export class RealTime implements Scheduler {
	readonly #events = new VirtualTime();
	#running = false;

	get now(): number {
		return this.#running ? this.#events.now : Date.now();
	}

	at(time: number, action: () => void): Cancel {
		const timer = Timer.set(() => this.catchUp(), Math.max(0, Math.ceil(time - Date.now())) + 1);
		const cancel = this.#events.at(time, action);
		return () => {
			Timer.clear(timer);
			cancel();
		};
	}

	catchUp(): void {
		if (this.#running) return;
		this.#running = true;
		try {
			while (this.#events.step(Date.now()));
		} finally {
			this.#running = false;
		}
	}
}
