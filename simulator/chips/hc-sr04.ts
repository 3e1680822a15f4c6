import type { CircuitOptions } from "./circuit-options";
import type { Gpio } from "./gpio";

const SHORTEST_TRIGGER_MS = 0.01;
/** Its eight bursts at 40 kHz come before the echo pin rises. */
const BURST_MS = 0.45;
const MS_PER_CENTIMETRE = 0.058;
const FURTHEST_CENTIMETRES = 400;
const NO_ECHO_MS = 38;

/** Puts an HC-SR04 on two pins, and returns the function that takes it off. */
export function wireHcSr04(
	gpio: Gpio,
	{ scheduler, parts }: CircuitOptions,
	pins: { readonly trigger: number; readonly echo: number },
	isPowered: () => boolean,
): () => void {
	let roseAt = Number.POSITIVE_INFINITY;
	gpio.drive(pins.echo, 0);
	return gpio.watch(pins.trigger, (level) => {
		const { now } = scheduler;
		if (level === 1) roseAt = now;
		if (level === 1 || now - roseAt < SHORTEST_TRIGGER_MS || !isPowered()) return;
		const { centimetres } = parts;
		const echo = centimetres > FURTHEST_CENTIMETRES ? NO_ECHO_MS : MS_PER_CENTIMETRE * centimetres;
		scheduler.at(now + BURST_MS, () => gpio.drive(pins.echo, 1));
		scheduler.at(now + BURST_MS + echo, () => gpio.drive(pins.echo, 0));
	});
}
