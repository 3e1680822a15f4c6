import { concatBytes } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { Folder } from "./files";

export interface LogRecord {
	readonly position: number;
	readonly bytes: Uint8Array;
	/** Where to go on reading. */
	readonly next: number;
}

export interface RecordLogOptions {
	readonly folder: string;
	/** Of what the records hold. */
	readonly version: number;
	readonly segmentBytes: number;
	readonly maxSegments: number;
	/** The first record of each segment, for what must outlive the older ones. */
	checkpoint?(): Uint8Array;
}

/** A position is a segment's number times this, plus an offset in it. */
const SEGMENT_SPAN = 0x10000;
const MAGIC = 0x53;
const HEADER_LENGTH = 2;
const LENGTH_BYTES = 2;
/** Most records come whole with the read that finds their length. */
const READ_AHEAD = 256;

/**
 * Records that are only ever added, in numbered files of which the oldest is deleted first. A file
 * starts with "S" and the version; each record is a little-endian u16 length and that many bytes.
 */
export class RecordLog {
	readonly #options: RecordLogOptions;
	readonly #folder: Folder;
	#first = 0;
	#last = 0;
	#lastSize = 0;

	/** Throws if the files cannot be read, or are of another version. They are then left alone. */
	constructor(options: RecordLogOptions) {
		const folder = new Folder(options.folder);
		this.#options = options;
		this.#folder = folder;
		const segments = folder.segments();
		if (segments.length === 0) return;
		this.#first = Math.min(...segments);
		this.#last = Math.max(...segments);
		this.#lastSize = folder.size(`${this.#last}`);
		const [magic, version] = folder.read(`${this.#last}`, 0, HEADER_LENGTH);
		if (magic !== MAGIC) throw new Error(`the stored ${options.folder} is damaged`);
		if (version !== options.version) {
			throw new Error(`the stored ${options.folder} has format ${version}, not ${options.version}`);
		}
	}

	get start(): number {
		return this.#first * SEGMENT_SPAN;
	}

	get end(): number {
		return this.#last * SEGMENT_SPAN + this.#lastSize;
	}

	/** Where the newest segment starts. */
	get lastSegment(): number {
		return this.#last * SEGMENT_SPAN;
	}

	/** Whether adding a record of this length would delete the one at `position`. */
	wouldDrop(position: number, length: number): boolean {
		const firstKept = this.#last + 2 - this.#options.maxSegments;
		return this.needsSegment(length) && position < firstKept * SEGMENT_SPAN && position < this.end;
	}

	/** Returns the record's position. If it throws, nothing was added. */
	append(bytes: Uint8Array): number {
		const { version, maxSegments, checkpoint } = this.#options;
		const record = frame(bytes);
		if (!this.needsSegment(bytes.length)) {
			this.#folder.write(`${this.#last}`, this.#lastSize, record);
			this.#lastSize += record.length;
			return this.end - record.length;
		}
		const segment = this.#lastSize === 0 ? this.#last : this.#last + 1;
		const lead = checkpoint ? frame(checkpoint()) : new Uint8Array(0);
		const content = concatBytes(Uint8Array.of(MAGIC, version), lead, record);
		this.#folder.write(`${segment}`, 0, content);
		this.#last = segment;
		this.#lastSize = content.length;
		this.dropBefore((segment + 1 - maxSegments) * SEGMENT_SPAN);
		return this.end - record.length;
	}

	/** The record at `position`, or the next that there still is. Undefined at the end. */
	read(from: number): LogRecord | undefined {
		let position = Math.max(from, this.start);
		while (position < this.end) {
			const segment = Math.floor(position / SEGMENT_SPAN);
			const offset = Math.max(position % SEGMENT_SPAN, HEADER_LENGTH);
			const bytes = this.readRecord(`${segment}`, offset);
			position = segment * SEGMENT_SPAN + offset;
			if (bytes) return { position, bytes, next: position + LENGTH_BYTES + bytes.length };
			position = (segment + 1) * SEGMENT_SPAN;
		}
		return undefined;
	}

	*records(from = 0): Generator<LogRecord> {
		for (let record = this.read(from); record; record = this.read(record.next)) yield record;
	}

	/** Deletes the segments that lie wholly before `position`, except the newest. */
	dropBefore(position: number): void {
		const firstKept = Math.min(Math.floor(position / SEGMENT_SPAN), this.#last);
		try {
			for (; this.#first < firstKept; this.#first++) this.#folder.delete(`${this.#first}`);
		} catch {
			// It is tried again with the next segment.
		}
	}

	/** Moves `start` past the segments that a full flash has taken. */
	noticeDropped(): void {
		while (this.#first < this.#last && this.#folder.size(`${this.#first}`) === 0) this.#first++;
	}

	private needsSegment(length: number): boolean {
		return (
			this.#lastSize === 0 || this.#lastSize + LENGTH_BYTES + length > this.#options.segmentBytes
		);
	}

	private readRecord(name: string, offset: number): Uint8Array | undefined {
		const size = name === `${this.#last}` ? this.#lastSize : this.#folder.size(name);
		if (offset + LENGTH_BYTES > size) return undefined;
		const ahead = this.#folder.read(name, offset, Math.min(READ_AHEAD, size - offset));
		const end = LENGTH_BYTES + (ahead[0] | (ahead[1] << 8));
		if (offset + end > size) return undefined;
		return (end <= ahead.length ? ahead : this.#folder.read(name, offset, end)).subarray(
			LENGTH_BYTES,
			end,
		);
	}
}

function frame(bytes: Uint8Array): Uint8Array {
	return concatBytes(Uint8Array.of(bytes.length, bytes.length >> 8), bytes);
}

freezeGenerators(RecordLog.prototype.records);
