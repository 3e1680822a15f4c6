import type { VirtualTime } from "./chips/virtual-time";

const TICK_MS = 4;
/** Past this much work in one go the simulation falls behind, and the servers stay responsive. */
const MAX_WORK_MS = 50;

/** Moves virtual time along with the wall clock. */
export class Pacer {
	readonly speed: number;
	readonly #time: VirtualTime;
	readonly #timer = setInterval(() => this.catchUp(), TICK_MS);
	#wallTime = performance.now();
	#holds = 0;
	#stopped = false;
	/** Where virtual time should be. At real speed, a delay in reaching it is made up later. */
	#target: number;

	constructor(time: VirtualTime, speed: number) {
		this.#time = time;
		this.speed = speed;
		this.#target = time.now;
	}

	/** Unix time less virtual time, in ms. It holds still at real speed. */
	get unixOffset(): number {
		return performance.timeOrigin + this.#wallTime - this.#target;
	}

	/** Call it before acting on anything from outside, so that it happens at the right time. */
	catchUp(): void {
		if (this.#stopped) return;
		const wallTime = performance.now();
		const speed = this.#holds > 0 ? Math.min(1, this.speed) : this.speed;
		const from = this.speed > 1 ? this.#time.now : Math.max(this.#target, this.#time.now);
		const target = from + (wallTime - this.#wallTime) * speed;
		this.#target = target;
		this.#wallTime = wallTime;
		while (this.#time.step(target) && performance.now() - wallTime < MAX_WORK_MS);
	}

	/** For an event from outside: it happens at the right time, and takes effect at once. */
	around(action: () => void): void {
		this.catchUp();
		action();
		this.catchUp();
	}

	/** Keeps to real speed until released or for `ms`, so that real clients do not time out. */
	hold(ms: number): () => void {
		let held = true;
		const release = (): void => {
			if (held) this.#holds--;
			held = false;
		};
		this.#holds++;
		setTimeout(release, ms).unref();
		return release;
	}

	stop(): void {
		this.#stopped = true;
		clearInterval(this.#timer);
	}
}
