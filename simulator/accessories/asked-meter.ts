import type { Scheduler } from "../chips/scheduler";
import type { Uarts } from "../chips/uart";
import { withParity } from "./household";

const SIGN_ON_BAUD = 300;
const CHARACTER_MS = 10_000 / SIGN_ON_BAUD;
/** The limits of either side's reaction time. */
const SOONEST_MS = 200;
const LATEST_MS = 1500;

/** A meter in mode C of IEC 62056-21, under a head that also sees its own light. */
export class AskedMeter {
	readouts = 0;
	inverted = false;
	#nameEndedAt = Number.NEGATIVE_INFINITY;

	/** `readout` gives the name's line, whose fifth character is the rate, and then the data. */
	attach(uarts: Uarts, time: Scheduler, readout: () => Uint8Array): void {
		const send = (bytes: Uint8Array, baud: number): void =>
			uarts.feed(uarts.accessoryPin, bytes, { baud, inverted: this.inverted });
		uarts.onAccessory = (pin, bytes, line) => {
			if (pin === undefined || line.baud !== SIGN_ON_BAUD || line.evenParity) return;
			const whole = readout();
			const name = whole.subarray(0, whole.indexOf(0x0a) + 1);
			const rate = name[4] & 7;
			const answerAt = time.now + bytes.length * CHARACTER_MS + SOONEST_MS;
			const reaction = time.now - this.#nameEndedAt;
			const is = (text: string): boolean => Buffer.from(bytes).equals(withParity(text));
			send(bytes, SIGN_ON_BAUD);
			if (is("/?!\r\n")) {
				this.#nameEndedAt = answerAt + name.length * CHARACTER_MS;
				time.at(answerAt, () => send(name, SIGN_ON_BAUD));
			} else if (is(`\x060${rate}0\r\n`) && reaction >= SOONEST_MS && reaction <= LATEST_MS) {
				this.readouts++;
				time.at(answerAt, () => send(whole.subarray(name.length), SIGN_ON_BAUD << rate));
			}
		};
	}
}
