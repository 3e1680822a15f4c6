import { RecordLog } from "signalbox/system/record-log";
import { type Store, StoredRecord } from "signalbox/system/store";

const LOG = Object.freeze({ folder: "queue", version: 1, segmentBytes: 8000, maxSegments: 8 });
const FORMAT_VERSION = 1;

/** The batches that the receiver has not yet acknowledged, in flash. Its methods throw if that fails. */
export class BatchQueue {
	count = 0;
	/** The newest that there has been, sent or not. */
	last: Uint8Array | undefined;
	readonly #log = new RecordLog(LOG);
	readonly #record: StoredRecord<{ position: number }>;
	#position: number;

	constructor(store: Store) {
		this.#record = new StoredRecord(store, "meter.sent", FORMAT_VERSION);
		const stored = this.#record.read()?.position ?? 0;
		// The files may have been erased since.
		this.#position = stored > this.#log.end ? 0 : stored;
		if (stored !== this.#position) this.#record.write({ position: 0 });
		for (const { position, bytes } of this.#log.records(
			Math.min(this.#position, this.#log.lastSegment),
		)) {
			if (position >= this.#position) this.count++;
			this.last = bytes;
		}
	}

	get first(): Uint8Array | undefined {
		return this.#log.read(this.#position)?.bytes;
	}

	/** Returns false if the queue is full. */
	add(batch: Uint8Array): boolean {
		if (
			this.count > 0 &&
			this.#log.wouldDrop(this.#log.read(this.#position)?.position ?? 0, batch.length)
		)
			return false;
		this.#log.append(batch);
		this.count++;
		this.last = batch;
		return true;
	}

	removeFirst(): void {
		const position = this.#log.read(this.#position)?.next ?? this.#position;
		this.#record.write({ position });
		this.#position = position;
		this.count--;
		this.#log.dropBefore(position);
	}
}
