// The network's side of class B: beacons and ping slots. It shares nothing with the firmware's.
import { createCipheriv } from "node:crypto";
import type { Gateway, Slot } from "./gateway";
import type { Plan, Rate } from "./plans";

/** One address's ping slots. A frequency of 0 is the region's own. */
export interface Pings {
	readonly devAddr: string;
	readonly periodicity: number;
	readonly frequency?: number;
	readonly dataRate?: number;
}

/** Unix time at which GPS time was zero, with today's leap seconds. */
export const GPS_EPOCH_MS = Date.UTC(1980, 0, 6) - 18_000;
export const PERIOD_MS = 128_000;
const BEACON_DELAY_MS = 1.5;
const RESERVED_MS = 2120;
const SLOT_MS = 30;
const SLOTS = 4096;
/** The gateway is told of a beacon this long before it is due, so that downlinks keep clear of it. */
const NOTICE_MS = 8000;
/** By spreading factor: the spare bytes before the time, and those after the gateway's part. */
const SPARE_BYTES: Record<number, [number, number]> = {
	8: [1, 3],
	9: [2, 0],
	10: [3, 1],
	12: [5, 3],
};

export class Beacons {
	/** Tests switch the beacons off, and move them to another frequency. */
	isOn = true;
	frequency = 0;
	readonly #gateway: Gateway;
	readonly #unixTime: () => number;
	readonly #plans = new Set<string>();

	constructor(gateway: Gateway, unixTime: () => number) {
		this.#gateway = gateway;
		this.#unixTime = unixTime;
	}

	get gpsNow(): number {
		return this.#unixTime() - GPS_EPOCH_MS;
	}

	/** The virtual time of a GPS time. */
	at(gpsTime: number): number {
		return this.#gateway.now + gpsTime - this.gpsNow;
	}

	/** From now on the gateway sends this region's beacons, unless it does already. */
	start(plan: Plan): void {
		const key = JSON.stringify(plan.beacon);
		if (this.#plans.has(key)) return;
		this.#plans.add(key);
		const planBeacon = (time: number): void =>
			this.#gateway.later(this.at(time - NOTICE_MS), () => {
				if (this.isOn) this.#send(plan, time);
				planBeacon(time + PERIOD_MS);
			});
		planBeacon(periodOf(this.gpsNow) + PERIOD_MS);
	}

	/** The first ping slot that is at least `lead` ms away. */
	nextSlot(plan: Plan, pings: Pings, lead: number): Slot {
		const { devAddr, periodicity, frequency, dataRate = plan.beacon.dataRate } = pings;
		const earliest = this.gpsNow + lead;
		const address = Number.parseInt(devAddr, 16);
		const step = SLOTS / 2 ** (7 - periodicity);
		for (let period = periodOf(earliest); ; period += PERIOD_MS) {
			const block = Buffer.alloc(16);
			block.writeUInt32LE(period / 1000);
			block.writeUInt32LE(address, 4);
			const random = createCipheriv("aes-128-ecb", Buffer.alloc(16), null).update(block);
			for (let slot = random.readUInt16LE() % step; slot < SLOTS; slot += step) {
				const time = period + RESERVED_MS + SLOT_MS * slot;
				if (time < earliest) continue;
				return {
					start: this.at(time),
					frequency: frequency || (plan.beacon.pingFrequency ?? channelAt(plan, period, address)),
					...(plan.rates[dataRate] as Rate),
				};
			}
		}
	}

	#send(plan: Plan, time: number): void {
		const rate = plan.rates[plan.beacon.dataRate] as Rate;
		const [before, after] = SPARE_BYTES[rate.sf];
		const common = Buffer.alloc(before + 4);
		common.writeUInt32LE(time / 1000, before);
		const bytes = Buffer.concat([withCrc(common), withCrc(Buffer.alloc(7 + after))]);
		const frequency = this.frequency || channelAt(plan, time, 0);
		const slot = { start: this.at(time + BEACON_DELAY_MS), frequency, ...rate };
		this.#gateway.send(slot, bytes, {
			invertedIq: false,
			implicitHeader: true,
			preambleSymbols: 10,
		});
	}
}

function periodOf(gpsTime: number): number {
	return PERIOD_MS * Math.floor(gpsTime / PERIOD_MS);
}

function channelAt({ beacon: { frequencies } }: Plan, period: number, address: number): number {
	return frequencies[(period / PERIOD_MS + address) % frequencies.length];
}

/** CRC-16/XMODEM, a byte at a time. */
function withCrc(bytes: Buffer): Buffer {
	const crc = bytes.reduce((sum, byte) => {
		const top = (sum >> 8) ^ byte;
		const folded = top ^ (top >> 4);
		return ((sum << 8) ^ (folded << 12) ^ (folded << 5) ^ folded) & 0xffff;
	}, 0);
	return Buffer.concat([bytes, Buffer.of(crc & 0xff, crc >> 8)]);
}
