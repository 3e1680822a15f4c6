import { closeUart, openUart, readUart, tuneUart } from "signalbox/esp32/uart";
import type { TelegramReader } from "signalbox/meter/telegram-reader";
import { Alarm } from "signalbox/system/clock";
import type { Line, LineSearch } from "./line-search";
import { Readout } from "./readout";

export interface PortOptions {
	readonly receive: number;
	/** -1 if the meter cannot be asked. */
	readonly transmit: number;
	/** Milliseconds between requests to a meter that answers. */
	readonly askEvery: number;
	readonly reader: TelegramReader;
	readonly search: LineSearch;
	now(): number;
}

/** As many as the parsers get through within a turn's budget. */
const BYTES_PER_TURN = 40;
/** The driver's buffer lasts 355 ms at 115,200 baud. */
const LOOK_EVERY_MS = 200;
const LOOK_WHILE_ASKING_MS = 10;
const FIRST_REQUEST_MS = 5000;
/** No meter's period is a multiple of it, so requests cannot hide all telegrams that come unasked. */
const RETRY_MS = 23_000;
/** A meter that has spoken unasked is not asked for this long. */
const UNASKED_MS = 330_000;

/** Feeds the reader from the serial port, finds the port's setting, and asks a meter that is silent. */
export class MeterPort {
	/** When a byte last came unasked, whether it made sense or not. */
	byteAt = Number.NEGATIVE_INFINITY;
	/** The setting at which the meter last answered, unless it has spoken unasked since. */
	answeredAt: Line | undefined;
	readonly #options: PortOptions;
	readonly #look = new Alarm(this.look, this);
	#readout: Readout | undefined;
	#askAt: number;
	#asksInverted = false;

	constructor(options: PortOptions) {
		const { baud, inverted, evenParity } = options.search.line;
		this.#options = options;
		this.#askAt =
			options.transmit < 0 ? Number.POSITIVE_INFINITY : options.now() + FIRST_REQUEST_MS;
		openUart(options.receive, options.transmit, baud, inverted, evenParity);
		this.#look.set(LOOK_EVERY_MS);
	}

	get line(): Line {
		return this.#readout?.line ?? this.answeredAt ?? this.#options.search.line;
	}

	get isAsking(): boolean {
		return this.#readout !== undefined;
	}

	close(): void {
		this.#look.cancel();
		closeUart();
	}

	private look(): void {
		const { reader, now } = this.#options;
		const buffer = readUart(BYTES_PER_TURN);
		const { signs } = reader;
		const pause = this.#readout ? LOOK_WHILE_ASKING_MS : LOOK_EVERY_MS;
		this.#look.set(buffer?.byteLength === BYTES_PER_TURN ? 0 : pause);
		if (buffer) reader.push(new Uint8Array(buffer));
		if (!this.#readout) this.listen(now(), buffer !== undefined, reader.signs > signs);
		else if (!this.#readout.advance(now(), buffer !== undefined)) this.endReadout(now());
	}

	private listen(now: number, hasBytes: boolean, madeSense: boolean): void {
		const { search, reader } = this.#options;
		if (hasBytes) this.byteAt = now;
		if (madeSense) {
			this.answeredAt = undefined;
			this.#askAt = Math.max(this.#askAt, now + UNASKED_MS);
		}
		if (search.observe(now, hasBytes, madeSense)) this.tune();
		if (now >= this.#askAt) this.#readout = new Readout(reader.text, this.#asksInverted, now);
	}

	private endReadout(now: number): void {
		const line = this.#readout?.line;
		// One request without an answer does not put a known polarity in doubt.
		if (!line && !this.answeredAt) this.#asksInverted = !this.#asksInverted;
		this.answeredAt = line;
		this.#readout = undefined;
		this.#options.reader.text.onName = undefined;
		// Requests keep to a grid, since a batch's samples are evenly spaced.
		const period = line ? this.#options.askEvery : RETRY_MS;
		this.#askAt += period * Math.ceil((now + 1 - this.#askAt) / period);
		this.tune();
	}

	private tune(): void {
		const { baud, inverted, evenParity } = this.#options.search.line;
		tuneUart(baud, inverted, evenParity);
	}
}
