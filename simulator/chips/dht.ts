// Aosong's DHT11 and DHT22. Each answers with what it has measured after the request before.

import { overCable, type Surroundings, type WireChip } from "./sensor-model";

const REST_MS = 2000;

abstract class Dht implements WireChip {
	protected readonly around: Surroundings;
	/** The shortest and the longest request that it answers, in microseconds. */
	protected abstract readonly requestUs: readonly [number, number];
	#measured = [0, 0, 0, 0];
	#restsUntil: number;
	#fellAt = 0;
	/** The start and the end of each time that it pulls the wire low. */
	#lows: number[][] = [];

	constructor(around: Surroundings) {
		this.around = around;
		this.#restsUntil = around.wasOn ? 0 : around.now() + REST_MS;
	}

	onEdge(level: number, at: number): void {
		const { parts, now } = this.around;
		if (level === 0) this.#fellAt = at;
		const [shortest, longest] = this.requestUs;
		const length = at - this.#fellAt;
		if (length < shortest || length > longest || now() < this.#restsUntil) return;
		const sum = this.#measured.reduce((total, byte) => total + byte) & 0xff;
		let time = at + 30;
		const lowThenHigh = (low: number, high: number): void => {
			this.#lows.push([time, time + low]);
			time += low + high;
		};
		this.#lows = [];
		lowThenHigh(80, 80);
		for (const byte of overCable(parts, [...this.#measured, sum]))
			for (let place = 7; place >= 0; place--) lowThenHigh(50, (byte >> place) & 1 ? 70 : 26);
		lowThenHigh(50, 0);
		this.#measured = this.measure();
		this.#restsUntil = now() + REST_MS;
	}

	pullsLow(at: number): boolean {
		return this.#lows.some(([from, to]) => at >= from && at < to);
	}

	protected abstract measure(): number[];
}

export class Dht11 extends Dht {
	protected readonly requestUs = [18_000, 30_000] as const;

	protected measure(): number[] {
		const { celsius, humidity } = this.around.parts;
		const tenths = Math.round(10 * Math.abs(celsius));
		const sign = celsius < 0 ? 0x80 : 0;
		return [Math.round(humidity), 0, Math.floor(tenths / 10), sign | (tenths % 10)];
	}
}

export class Dht22 extends Dht {
	protected readonly requestUs = [800, 20_000] as const;

	protected measure(): number[] {
		const { celsius, humidity } = this.around.parts;
		const wet = Math.round(10 * humidity);
		const warm = Math.round(10 * Math.abs(celsius)) | (celsius < 0 ? 0x8000 : 0);
		return [wet >> 8, wet & 0xff, warm >> 8, warm & 0xff];
	}
}
