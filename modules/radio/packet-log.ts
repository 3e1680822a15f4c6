import type { Clock } from "signalbox/system/clock";
import { freezeGenerators } from "signalbox/system/generators";
import type { Packet, RadioSettings } from "./radio";

export interface LoggedPacket {
	/** Milliseconds since start-up. */
	readonly time: number;
	readonly sent: boolean;
	readonly frequency: number;
	/** 0 for FSK. */
	readonly sf: number;
	readonly length: number;
	readonly rssi: number | null;
	readonly snr: number | null;
	/** The first bytes. */
	readonly hex: string;
}

/** Each way has its own, or uplinks would push the rare downlinks out. */
const MAX_SENT = 8;
const MAX_RECEIVED = 16;
const KEPT_BYTES = 16;
const Offset = Object.freeze({ time: 0, hz: 8, rssi: 12, snr: 14, sf: 15, length: 16, bytes: 17 });
const ENTRY_LENGTH = Offset.bytes + KEPT_BYTES;
/** In place of an RSSI. */
const SENT = 0x7fff;

function placeOfSent(number: number): number {
	return (number % MAX_SENT) * ENTRY_LENGTH;
}

function placeOfReceived(number: number): number {
	return (MAX_SENT + (number % MAX_RECEIVED)) * ENTRY_LENGTH;
}

export function describeTraffic(traffic: Packet | Uint8Array, settings: RadioSettings): string {
	const rate = settings.modem === "fsk" ? "FSK" : `SF${settings.spreadingFactor}`;
	const where = `on ${(settings.frequency / 1e6).toFixed(3)} MHz at ${rate}`;
	if (traffic instanceof Uint8Array) return `radio: sent ${traffic.length} bytes ${where}`;
	return `radio: received ${traffic.bytes.length} bytes ${where}, ${traffic.rssi} dBm`;
}

/** The latest packets each way, packed, since objects would take five times the RAM. */
export class PacketLog {
	sent = 0;
	received = 0;
	readonly #clock: Clock;
	readonly #bytes = new Uint8Array((MAX_SENT + MAX_RECEIVED) * ENTRY_LENGTH);
	readonly #view = new DataView(this.#bytes.buffer);

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	/** Of the last packet that was received. */
	get lastRssi(): number | undefined {
		if (this.received === 0) return undefined;
		return this.#view.getInt16(placeOfReceived(this.received - 1) + Offset.rssi);
	}

	add(traffic: Packet | Uint8Array, settings: RadioSettings): void {
		const view = this.#view;

		const packet = traffic instanceof Uint8Array ? undefined : traffic;
		const at = packet ? placeOfReceived(this.received) : placeOfSent(this.sent);
		const bytes = packet?.bytes ?? (traffic as Uint8Array);
		view.setFloat64(at + Offset.time, this.#clock.now());
		view.setUint32(at + Offset.hz, settings.frequency);
		view.setInt16(at + Offset.rssi, packet?.rssi ?? SENT);
		view.setInt8(at + Offset.snr, 4 * (packet?.snr ?? 0));
		view.setUint8(at + Offset.sf, settings.modem === "fsk" ? 0 : settings.spreadingFactor);
		view.setUint8(at + Offset.length, bytes.length);
		this.#bytes.set(bytes.subarray(0, KEPT_BYTES), at + Offset.bytes);
		if (packet) this.received++;
		else this.sent++;
	}

	/** Oldest first. */
	*entries(): Generator<LoggedPacket> {
		const view = this.#view;
		const latest = (count: number, most: number): number[] =>
			Array.from({ length: Math.min(count, most) }, (_, age) => count - 1 - age);
		const places = [
			...latest(this.sent, MAX_SENT).map(placeOfSent),
			...latest(this.received, MAX_RECEIVED).map(placeOfReceived),
		];
		const timeAt = (at: number): number => view.getFloat64(at + Offset.time);
		for (const at of places.sort((a, b) => timeAt(a) - timeAt(b))) {
			const rssi = view.getInt16(at + Offset.rssi);
			const length = view.getUint8(at + Offset.length);
			const start = at + Offset.bytes;
			yield {
				time: timeAt(at),
				sent: rssi === SENT,
				frequency: view.getUint32(at + Offset.hz),
				sf: view.getUint8(at + Offset.sf),
				length,
				rssi: rssi === SENT ? null : rssi,
				snr: rssi === SENT ? null : view.getInt8(at + Offset.snr) / 4,
				hex: this.#bytes.subarray(start, start + Math.min(length, KEPT_BYTES)).toHex(),
			};
		}
	}
}

freezeGenerators(PacketLog.prototype.entries);
