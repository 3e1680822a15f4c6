import { decodeUtf8, encodeUtf8, sameBytes } from "signalbox/system/bytes";
import { Folder } from "signalbox/system/files";
import { freezeGenerators } from "signalbox/system/generators";

export interface Train {
	/** "HH:MM". An hourly train leaves at these minutes past every hour. */
	readonly time: string;
	/** Empty for a train that ends here. */
	readonly destination: string;
	readonly platform: string;
	readonly stops: readonly string[];
	/** Trains that have one are shown as arrivals. */
	readonly origin?: string;
	readonly status?: string;
	/** Daily, if not. */
	readonly repeat?: "hourly";
}

export interface Service {
	/** Since midnight; from 1,440 on, it is tomorrow's. */
	readonly minute: number;
	readonly train: Train;
}

export const MAX_TRAINS = 60;
export const MAX_TIMETABLE_BYTES = 4096;
const FORMAT_VERSION = 1;
const FILE = "trains";
const MINUTES_A_DAY = 1440;
/** In a train's entry in the index, above its minute. */
const Flag = Object.freeze({ hourly: 0x1000, departs: 0x2000, arrives: 0x4000 });
const MINUTE_MASK = 0x0fff;
/** Control characters are never part of a train's text. */
const FIELD = "\t";
const STOP = "\x1f";

/** Collects trains in the stored form: a version, then a line of tab-separated fields for each. */
export class TimetableDraft {
	readonly #bytes: Uint8Array;
	#length = 0;
	#count = 0;

	/** `spare` is memory that may be written over. It is used if it is large enough. */
	constructor(spare?: Uint8Array) {
		const fits = spare !== undefined && spare.length >= MAX_TIMETABLE_BYTES;
		this.#bytes = fits
			? spare.subarray(0, MAX_TIMETABLE_BYTES)
			: new Uint8Array(MAX_TIMETABLE_BYTES);
		this.append(`${FORMAT_VERSION}`);
	}

	get bytes(): Uint8Array {
		return this.#bytes.subarray(0, this.#length);
	}

	add({ time, destination, platform, stops, origin = "", status = "", repeat }: Train): void {
		const line = [
			time,
			destination,
			platform,
			stops.join(STOP),
			origin,
			status,
			repeat ? "h" : "",
		].join(FIELD);

		if (++this.#count > MAX_TRAINS)
			throw new Error(`a timetable holds ${MAX_TRAINS} trains; let some repeat hourly`);
		this.append(`\n${line}`);
	}

	private append(text: string): void {
		const bytes = encodeUtf8(text);
		if (this.#length + bytes.length > MAX_TIMETABLE_BYTES)
			throw new Error(`a timetable holds ${MAX_TIMETABLE_BYTES} bytes of text`);
		this.#bytes.set(bytes, this.#length);
		this.#length += bytes.length;
	}
}

/** The trains stay in flash. RAM has four bytes for each. */
export class Timetable {
	#minutes = new Uint16Array(0);
	/** Where each train's line starts in the file, and where the file ends. */
	#offsets = new Uint16Array(0);

	get count(): number {
		return this.#minutes.length;
	}

	/** Throws if the stored timetable cannot be read. */
	load(): void {
		const folder = new Folder("timetable");
		const size = folder.size(FILE);
		if (size > 0) this.index(folder.read(FILE, 0, size));
	}

	replace({ bytes }: TimetableDraft): void {
		new Folder("timetable").replace(FILE, bytes);
		this.index(bytes);
	}

	holds({ bytes }: TimetableDraft): boolean {
		if (this.count === 0) return !bytes.includes(0x0a);
		const folder = new Folder("timetable");
		return (
			folder.size(FILE) === bytes.length && sameBytes(folder.read(FILE, 0, bytes.length), bytes)
		);
	}

	*trains(): Generator<Train> {
		const folder = this.count > 0 ? new Folder("timetable") : undefined;
		for (let index = 0; folder && index < this.count; index++) yield this.read(folder, index);
	}

	/** The next trains from this minute of the day on, round midnight if need be. */
	next(kind: "departures" | "arrivals", minute: number, count: number): Service[] {
		const wanted = kind === "departures" ? Flag.departs : Flag.arrives;
		// Each is the wait in minutes, above the train's index.
		const waits = new Uint32Array(this.count).fill(0xffffffff);
		const periodOf = (index: number): number =>
			this.#minutes[index] & Flag.hourly ? 60 : MINUTES_A_DAY;
		this.#minutes.forEach((entry, index) => {
			if (entry & wanted)
				waits[index] =
					((((entry & MINUTE_MASK) - minute + MINUTES_A_DAY) % periodOf(index)) << 8) | index;
		});
		const services: Service[] = [];
		const folder = this.count > 0 ? new Folder("timetable") : undefined;
		while (folder && services.length < count && waits.sort()[0] >>> 8 < MINUTES_A_DAY) {
			const index = waits[0] & 0xff;
			services.push({ minute: minute + (waits[0] >>> 8), train: this.read(folder, index) });
			waits[0] += periodOf(index) << 8;
		}
		return services;
	}

	private read(folder: Folder, index: number): Train {
		const start = this.#offsets[index];
		return parseLine(folder.read(FILE, start, this.#offsets[index + 1] - start - 1));
	}

	private index(bytes: Uint8Array): void {
		const starts: number[] = [];
		for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1))
			starts.push(at + 1);
		starts.push(bytes.length + 1);
		const version = decodeUtf8(bytes.subarray(0, Math.min(8, starts[0] - 1)));
		if (version !== `${FORMAT_VERSION}`)
			throw new Error(`the stored timetable is not in format ${FORMAT_VERSION}`);
		this.#offsets = Uint16Array.from(starts);
		this.#minutes = new Uint16Array(starts.length - 1).map((_, index) => {
			const { time, destination, origin, repeat } = parseLine(
				bytes.subarray(starts[index], starts[index + 1] - 1),
			);
			const flags =
				(repeat ? Flag.hourly : 0) | (destination ? Flag.departs : 0) | (origin ? Flag.arrives : 0);
			return flags | (60 * Number(time.slice(0, 2)) + Number(time.slice(3)));
		});
	}
}

function parseLine(bytes: Uint8Array): Train {
	const [time, destination = "", platform = "", stops, origin, status, hourly] = (
		decodeUtf8(bytes) ?? ""
	).split(FIELD);
	return {
		time,
		destination,
		platform,
		stops: stops ? stops.split(STOP) : [],
		origin: origin || undefined,
		status: status || undefined,
		repeat: hourly ? "hourly" : undefined,
	};
}

freezeGenerators(Timetable.prototype.trains);
