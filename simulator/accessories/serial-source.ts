import type { Circuit } from "../chips/circuit";
import type { Scheduler } from "../chips/scheduler";
import type { Line } from "../chips/serial-line";
import type { Random } from "../random";
import type { AskedMeter } from "./asked-meter";
import { type Fix, nmea } from "./gps";
import { Household, withParity } from "./household";
import { Ublox } from "./ublox";

export interface SerialOwner {
	readonly role: string;
	/** Undefined while the board is off or asleep. */
	readonly circuit: Circuit | undefined;
}

/** The meter or the GPS receiver on a board's serial pin, whichever its role reads. */
export class SerialSource {
	readonly household: Household;
	/** Undefined while the receiver sees no satellites. */
	fix: Fix | undefined = { latitude: 59.9111, longitude: 10.7528, altitude: 12 };
	readonly receiver = new Ublox();
	/** Seconds between telegrams. */
	period = 1;
	stopped = false;
	/** How the meter sends. Without it, its bytes suit the port however that is set. */
	line: Line | undefined;
	/** The bytes of each telegram. */
	encode = (household: Household): Uint8Array => withParity(household.telegram());
	/** With it, the meter sends only when it is asked. */
	asked: AskedMeter | undefined;
	onTelegram: ((household: Household) => void) | undefined;
	readonly #owner: SerialOwner;
	readonly #time: Scheduler;
	readonly #unixTime: () => number;

	constructor(owner: SerialOwner, time: Scheduler, random: Random, unixTime: () => number) {
		this.household = new Household(random);
		this.#owner = owner;
		this.#time = time;
		this.#unixTime = unixTime;
		time.at(time.now + 1000 * random.fraction(), () => this.#tick());
	}

	#tick(): void {
		if (this.stopped) return;
		const { role, circuit } = this.#owner;
		const pin = circuit?.uarts.accessoryPin;
		this.#time.at(this.#time.now + 1000 * this.period, () => this.#tick());
		if (role === "meter-sender" || role === "meter") {
			this.household.advance(this.period);
			this.onTelegram?.(this.household);
			if (!circuit || pin === undefined) return;
			if (this.asked)
				this.asked.attach(circuit.uarts, this.#time, () => this.encode(this.household));
			else circuit.uarts.feed(pin, this.encode(this.household), this.line);
		} else if (circuit && pin !== undefined) {
			const isBuiltIn = pin === circuit.options.wiring.gps;
			if (isBuiltIn && !circuit.powerChip?.supplies("ldo3")) return;
			circuit.uarts.onAccessory = (commandPin, bytes) => {
				if (isBuiltIn && commandPin === circuit.options.wiring.gpsCommands)
					this.receiver.take(bytes);
			};
			circuit.uarts.feed(pin, this.receiver.output(nmea(this.fix, this.#unixTime())));
		}
	}
}
