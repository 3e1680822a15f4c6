import type { Cancel } from "../chips/scheduler";
import type { EventLoop } from "./event-loop";
import { strict } from "./stand-in";

interface Timer {
	cancel: Cancel | undefined;
}

type Callback = (timer: Timer) => void;

export function timerModule(loop: EventLoop, clockRate = 1): object {
	function clear(timer: Timer | undefined): void {
		if (!timer?.cancel) return;
		timer.cancel();
		timer.cancel = undefined;
		loop.timers--;
	}

	function set(callback: Callback, delay = 0, repeat = 0): Timer {
		const timer: Timer = { cancel: undefined };
		const fire = (): void => {
			if (repeat > 0) timer.cancel = loop.post(fire, (repeat | 0) / clockRate);
			else clear(timer);
			callback(timer);
		};
		// The SDK reads delays as 32-bit integers.
		timer.cancel = loop.post(fire, Math.max(0, delay | 0) / clockRate);
		loop.timers++;
		return timer;
	}

	const repeat = (callback: Callback, interval: number): Timer => set(callback, interval, interval);
	const delay = (ms: number): void => loop.wait(ms);
	return strict("timer", { set, repeat, clear, delay });
}

/** `firstTick` lets a test start close to where the signed 32-bit counter wraps. */
export function timeModule(loop: EventLoop, firstTick: number, clockRate = 1): object {
	const bootTime = loop.now;
	return strict("time", {
		get ticks(): number {
			// The small amount makes up for rounding in sums of fractional times.
			return (firstTick + Math.floor((loop.now - bootTime) * clockRate + 1e-4)) | 0;
		},
	});
}
