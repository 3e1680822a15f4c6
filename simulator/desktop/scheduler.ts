import Timer from "timer";
import type { Scheduler } from "../chips/scheduler";

/** Real time, in Unix milliseconds. */
export const REAL_TIME: Scheduler = {
	get now(): number {
		return Date.now();
	},

	at(time, action) {
		const timer = Timer.set(action, Math.max(0, Math.ceil(time - Date.now())));
		return () => Timer.clear(timer);
	},
};
