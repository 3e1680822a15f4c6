import { concatBytes } from "signalbox/system/bytes";
import { Alarm, type Clock } from "signalbox/system/clock";
import { NmeaReader, type Position, type Sentence } from "signalbox/system/nmea";
import type { SerialClass } from "./io";
import { SerialInput } from "./serial-input";

export type { Position };

const BAUD = 9600;
const MAX_AGE_MS = 10_000;
const FIRST_WAKE_MS = 3000;
const WAKE_AGAIN_MS = 30_000;
const NEVER = Number.NEGATIVE_INFINITY;

/** A GPS receiver that speaks NMEA. */
export class Gps {
	readonly #clock: Clock;
	readonly #input: SerialInput;
	readonly #onTime: (time: number) => void;
	readonly #wake: Alarm | undefined;
	#position: Position | undefined;
	#fixedAt = NEVER;
	#altitudeAt = NEVER;
	#bytesAt = NEVER;
	#sentenceAt: number;

	/** With `commandPin`, a u-blox receiver that other firmware has left in its binary mode is woken. */
	constructor(
		io: SerialClass,
		pin: number,
		clock: Clock,
		onTime: (time: number) => void,
		commandPin?: number,
	) {
		const reader = new NmeaReader((sentence) => this.take(sentence));
		const onBytes = (bytes: Uint8Array): void => {
			this.#bytesAt = clock.now();
			reader.push(bytes);
		};
		this.#clock = clock;
		this.#onTime = onTime;
		this.#sentenceAt = clock.now();
		this.#input = new SerialInput(io, pin, BAUD, onBytes, commandPin);
		if (commandPin === undefined) return;
		this.#wake = new Alarm(this.wake, this);
		this.#wake.set(FIRST_WAKE_MS);
	}

	/** Undefined without a recent fix. */
	get position(): Position | undefined {
		return this.isRecent(this.#fixedAt) ? this.#position : undefined;
	}

	/** What is wrong with a receiver from which no sentences come. */
	get diagnosis(): string | undefined {
		if (this.isRecent(this.#sentenceAt)) return undefined;
		return this.isRecent(this.#bytesAt)
			? "The GPS receiver sends no NMEA that can be read. It may be in a binary mode such as UBX: set it to NMEA at 9,600 baud."
			: "The GPS receiver sends nothing: check its supply, and the wire from its TX pin.";
	}

	close(): void {
		this.#wake?.cancel();
		this.#input.close();
	}

	private isRecent(time: number): boolean {
		return this.#clock.now() - time <= MAX_AGE_MS;
	}

	private take({ position, hasAltitude, time }: Sentence): void {
		const now = this.#clock.now();
		this.#sentenceAt = now;
		this.#wake?.set(WAKE_AGAIN_MS);
		if (hasAltitude) this.#altitudeAt = now;
		// A position without an altitude serves only where the receiver gives no other.
		if (hasAltitude || !this.isRecent(this.#altitudeAt)) {
			this.#position = position;
			this.#fixedAt = now;
		}
		if (time !== undefined) this.#onTime(time);
	}

	private wake(): void {
		this.#wake?.set(WAKE_AGAIN_MS);
		this.#input.write(speakNmea());
	}
}

/**
 * The u-blox 6 receiver description: CFG-MSG turns on GGA and RMC for each fix. CFG-PRT then sets the
 * first port to 8N1 at 9,600 baud, taking UBX and NMEA and sending NMEA.
 */
function speakNmea(): Uint8Array {
	return concatBytes(
		configuration(0x01, "f00001"),
		configuration(0x01, "f00401"),
		configuration(0x00, "01000000d0080000802500000300020000000000"),
	);
}

function configuration(id: number, payloadHex: string): Uint8Array {
	const payload = Uint8Array.fromHex(payloadHex);
	const checked = concatBytes(Uint8Array.of(0x06, id, payload.length, 0), payload);
	let [sum, sumOfSums] = [0, 0];
	for (const byte of checked) {
		sum += byte;
		sumOfSums += sum;
	}
	return concatBytes(Uint8Array.of(0xb5, 0x62), checked, Uint8Array.of(sum, sumOfSums));
}
