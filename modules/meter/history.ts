import { concatBytes, viewOf } from "signalbox/system/bytes";
import { YIELDING_FOLDER } from "signalbox/system/files";
import { type LogRecord, RecordLog } from "signalbox/system/record-log";

/** The last batch stored of one sender. */
export interface Mark {
	readonly sequence: number;
	readonly tag: number;
	readonly position: number;
}

export interface StoredBatch {
	readonly id: number;
	readonly rssi: number;
	readonly snr: number;
	readonly payload: Uint8Array;
	/** Where to go on reading. */
	readonly next: number;
}

export const HISTORY_SEGMENT_BYTES = 16_000;
export const HISTORY_SEGMENTS = 18;
const MAX_MARKS = 32;

// Little-endian. A batch: kind, sender u16, sequence u32, tag u32, RSSI s16, SNR s8, payload.
// A checkpoint, which starts each file: kind, then for each sender its id, sequence, tag and position as u32.
const CHECKPOINT = 0;
const BATCH = 1;
export const BATCH_HEADER_LENGTH = 14;

/** Every sender's batches in one log. A batch and its sequence number are stored in one write. */
export class History {
	readonly marks = new Map<number, Mark>();
	readonly #log = new RecordLog({
		folder: YIELDING_FOLDER,
		version: 1,
		segmentBytes: HISTORY_SEGMENT_BYTES,
		maxSegments: HISTORY_SEGMENTS,
		checkpoint: () => this.checkpoint(),
	});

	constructor() {
		for (const { position, bytes } of this.#log.records(this.#log.lastSegment)) {
			const view = viewOf(bytes);
			if (bytes[0] === BATCH) {
				this.mark(view.getUint16(1, true), {
					sequence: view.getUint32(3, true),
					tag: view.getUint32(7, true),
					position,
				});
				continue;
			}
			const words = new Uint32Array(bytes.slice(1).buffer);
			for (let at = 0; at < words.length; at += 4) {
				this.mark(words[at], {
					sequence: words[at + 1],
					tag: words[at + 2],
					position: words[at + 3],
				});
			}
		}
	}

	get start(): number {
		this.#log.noticeDropped();
		return this.#log.start;
	}

	get end(): number {
		return this.#log.end;
	}

	/** If it throws, nothing was stored. */
	add({ id, rssi, snr, payload }: Omit<StoredBatch, "next">, sequence: number, tag: number): void {
		const header = new Uint8Array(BATCH_HEADER_LENGTH);
		const view = viewOf(header);
		header[0] = BATCH;
		view.setUint16(1, id, true);
		view.setUint32(3, sequence, true);
		view.setUint32(7, tag, true);
		view.setInt16(11, rssi, true);
		view.setInt8(13, 4 * snr);
		this.mark(id, { sequence, tag, position: this.#log.append(concatBytes(header, payload)) });
	}

	/** The batch at `position`, or the next. */
	read(position: number): StoredBatch | undefined {
		let record = this.#log.read(position);
		if (record?.bytes[0] === CHECKPOINT) record = this.#log.read(record.next);
		return record && toBatch(record);
	}

	/** Undefined if there is none, or it has left the history. */
	latest(id: number): StoredBatch | undefined {
		const position = this.marks.get(id)?.position ?? -1;
		return position >= this.start ? this.read(position) : undefined;
	}

	private mark(id: number, mark: Mark): void {
		this.marks.delete(id);
		this.marks.set(id, mark);
		const [oldest] = this.marks.keys();
		if (this.marks.size > MAX_MARKS) this.marks.delete(oldest);
	}

	private checkpoint(): Uint8Array {
		const words = [...this.marks].flatMap(([id, { sequence, tag, position }]) => [
			id,
			sequence,
			tag,
			position,
		]);
		return concatBytes(Uint8Array.of(CHECKPOINT), new Uint8Array(Uint32Array.from(words).buffer));
	}
}

function toBatch({ bytes, next }: LogRecord): StoredBatch {
	const view = viewOf(bytes);
	const payload = bytes.subarray(BATCH_HEADER_LENGTH);
	return {
		id: view.getUint16(1, true),
		rssi: view.getInt16(11, true),
		snr: view.getInt8(13) / 4,
		payload,
		next,
	};
}
