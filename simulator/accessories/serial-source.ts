import type { Circuit } from "../chips/circuit";
import type { Scheduler } from "../chips/scheduler";
import type { Random } from "../random";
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
			if (pin !== undefined) circuit?.uarts.feed(pin, withParity(this.household.telegram()));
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
