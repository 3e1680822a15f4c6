// Aosong's DHT11 and DHT22 (AM2302), by the single-bus sections of their data sheets.

import { timePulses } from "signalbox/esp32/wires";
import { freezeGenerators } from "signalbox/system/generators";
import { damagedAnswer } from "./i2c-device";
import { type Connections, defineSensor } from "./sensor";

const BITS = 40;
/** A 0 is high for about 26 µs, and a 1 for 70. */
const LONGEST_ZERO_US = 48;
/** It needs this after power-on, and between two requests. */
const REST_MS = 2000;

/** The request is timed in C, since the chip ignores one that a late timer has stretched. */
function ask(wire: number, lowMicros: number): Uint8Array {
	const pulses = new Uint8Array(timePulses(wire, lowMicros));
	if (pulses.length === 0)
		throw new Error(`nothing answers on GPIO${wire}; check the wires and the pull-up`);
	// The first pulse is its greeting.
	if (pulses.length !== 1 + BITS) throw damagedAnswer();
	const bytes = new Uint8Array(BITS / 8);
	for (let bit = 0; bit < BITS; bit++)
		bytes[bit >> 3] = (bytes[bit >> 3] << 1) | Number(pulses[1 + bit] > LONGEST_ZERO_US);
	if (((bytes[0] + bytes[1] + bytes[2] + bytes[3]) & 0xff) !== bytes[4]) throw damagedAnswer();
	return bytes;
}

/** The chip answers with what it has measured after the request before, so it is asked twice. */
function* askTwice({ pin }: Connections, lowMicros: number): Generator<number, Uint8Array> {
	try {
		ask(pin(), lowMicros);
	} catch {
		// It may still be resting after the last reading.
	}
	yield REST_MS;
	return ask(pin(), lowMicros);
}

/** Each kind's bytes pass the other's checksum, and give nonsense. */
function plausible(celsius: number, humidity: number): number[] {
	if (humidity >= 4 && humidity <= 100) return [celsius, humidity];
	throw new Error("its values are impossible; is it the other kind of DHT?");
}

export const DHT11 = defineSensor({
	name: "dht11",
	title: "DHT11: temperature and humidity",
	gives: ["temperature", "humidity"],
	wire: "two-way",
	startUpTime: REST_MS,
	*measure(connections) {
		const [humidity, , degrees, tenths] = yield* askTwice(connections, 18_500);
		return plausible((tenths & 0x80 ? -1 : 1) * (degrees + (tenths & 0x7f) / 10), humidity);
	},
});

export const DHT22 = defineSensor({
	name: "dht22",
	title: "DHT22 or AM2302: temperature and humidity",
	gives: ["temperature", "humidity"],
	wire: "two-way",
	startUpTime: REST_MS,
	*measure(connections) {
		const bytes = yield* askTwice(connections, 1100);
		const tenths = ((bytes[2] & 0x7f) << 8) | bytes[3];
		return plausible((bytes[2] & 0x80 ? -tenths : tenths) / 10, ((bytes[0] << 8) | bytes[1]) / 10);
	},
});

freezeGenerators(askTwice);
