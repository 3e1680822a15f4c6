// One file on its way, from the set-up to its use. Each stage is stored, and goes on after a power cut:
//
//   preparing ─▶ receiving ─▶ installing ─▶ installed, or failed

import { TRANSFER_RECORD } from "signalbox/lorawan/session-store";
import { BLOCK_LENGTH } from "signalbox/system/aes";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import type { Installation, ReceivedFile, SpareFlash } from "signalbox/system/raw-flash";
import { type Store, StoredRecord } from "signalbox/system/store";
import { BlockDecoder } from "./block-decoder";
import { type BlockShape, BlockStore } from "./block-store";
import { littleEndian, type PackageVersion } from "./commands";
import { blockIntegrityKey, type RootKey } from "./keys";

/** What FragSessionSetupReq has said. */
export interface TransferPlan extends BlockShape {
	readonly version: PackageVersion;
	/** Bytes, without the padding. */
	readonly length: number;
	/** A bit for each multicast group that may carry its fragments. */
	readonly groupMask: number;
	/** Answers to a multicast are spread over this many ms. */
	readonly answerSpread: number;
	/** Hex. */
	readonly descriptor: string;
	/** These three are version 2's. */
	readonly sessionCount?: number;
	readonly mic?: string;
	readonly wantsReceipt?: boolean;
}

export interface TransferState extends TransferPlan {
	/** Names the root key. */
	readonly owner: string;
	readonly stamp: number;
	readonly stage: "preparing" | "receiving" | "installing" | "installed" | "failed" | "deleted";
	/** Fragments of either kind. It is stored when the block is whole. */
	readonly received?: number;
	readonly hasWrongMic?: boolean;
	/** What was installed, or why nothing was. */
	readonly message?: string;
}

export interface TransferOptions {
	readonly store: Store;
	readonly rootKey: RootKey;
	/** Milliseconds for which a long turn would spoil no receive window. */
	quietFor(): number;
	install(file: ReceivedFile): Installation;
	/** `restarts` says that what was installed takes effect at the next start. */
	onStage(state: TransferState, restarts: boolean): void;
}

const FORMAT_VERSION = 1;
/** Those that come while parity is being worked on. One more is dropped, as if the air had lost it. */
const MAX_WAITING_FRAGMENTS = 4;
/** The longest step erases a sector, typically in 45 ms. */
const STEP_MS = 100;
/** The cipher holds three copies of a piece. */
const MIC_PIECE_BYTES = 256;
/** A firmware has 12,000 pieces, and a turn costs more than a piece does. */
const TURN_BYTES = 2048;

export function transferRecord(store: Store): StoredRecord<TransferState> {
	return new StoredRecord(store, TRANSFER_RECORD, FORMAT_VERSION);
}

export class Transfer {
	state: TransferState;
	readonly #options: TransferOptions;
	readonly #spare: SpareFlash;
	readonly #block: BlockStore;
	readonly #alarm = new Alarm(this.step, this);
	readonly #waiting: [number: number, bytes: Uint8Array][] = [];
	#decoder: BlockDecoder | undefined;
	#job: Generator<void> | undefined;
	#isClosed = false;

	constructor(options: TransferOptions, spare: SpareFlash, state: TransferState) {
		this.state = state;
		this.#options = options;
		this.#spare = spare;
		this.#block = new BlockStore(spare.flash, state);
		if (["preparing", "receiving", "installing"].includes(state.stage)) this.#alarm.set(0);
	}

	get isBusy(): boolean {
		return this.#alarm.pending;
	}

	/** Fragments that are still needed. */
	get missing(): number {
		const { received, fragments } = this.state;
		return received === undefined ? (this.#decoder?.needed ?? fragments) : 0;
	}

	get received(): number {
		return this.state.received ?? this.#decoder?.received ?? 0;
	}

	get isOutOfRoom(): boolean {
		return this.#decoder?.isOutOfRoom === true;
	}

	add(number: number, bytes: Uint8Array): void {
		const { stage, fragmentSize } = this.state;
		if (stage !== "receiving" || number === 0 || bytes.length !== fragmentSize) return;
		if (this.#waiting.length < MAX_WAITING_FRAGMENTS) this.#waiting.push([number, bytes]);
		if (!this.#alarm.pending) this.#alarm.set(0);
	}

	close(): void {
		this.#isClosed = true;
		this.#job = undefined;
		this.#alarm.cancel();
	}

	private step(): void {
		if (this.#options.quietFor() < STEP_MS) {
			this.#alarm.set(STEP_MS);
			return;
		}
		try {
			this.#job ??= this.nextJob();
			if (!this.#job) return;
			// An upload on the page takes the same flash, and says so by deleting the record.
			if (this.#options.store.read(TRANSFER_RECORD) === undefined)
				throw new Error("a firmware from the page has taken its place");
			if (this.#job.next().done) this.#job = undefined;
			if (!this.#isClosed) this.#alarm.set(1);
		} catch (error) {
			this.fail(describeError(error));
		}
	}

	/** Each is a generator of its own, since one that waits for hours would hold a kilobyte of RAM. */
	private nextJob(): Generator<void> | undefined {
		const { stage, stamp, version } = this.state;
		if (stage === "preparing") return this.prepare();
		if (stage !== "receiving" && stage !== "installing") return undefined;
		if (!this.#decoder && !this.#block.hasStamp(stamp))
			throw new Error("the flash that held it has been written over");
		if (stage === "installing") return this.install();
		if (!this.#decoder) {
			this.#decoder = new BlockDecoder(this.#block, this.state, version);
			return this.#decoder.load();
		}
		if (this.#decoder.needed === 0) return this.complete(this.#decoder);
		const fragment = this.#waiting.shift();
		return fragment && this.#decoder.add(...fragment);
	}

	private *prepare(): Generator<void> {
		yield* this.#block.erase(this.state.stamp);
		this.reach({ stage: "receiving" });
	}

	private *complete(decoder: BlockDecoder): Generator<void> {
		yield* decoder.solve();
		this.#waiting.length = 0;
		const hasWrongMic = this.state.version === 2 && (yield* this.mic()) !== this.state.mic;
		this.state = { ...this.state, received: decoder.received, hasWrongMic };
		if (hasWrongMic) throw new Error("its MIC is wrong, so a fragment was damaged or forged");
		this.reach({ stage: "installing" });
	}

	private *install(): Generator<void> {
		const { message, restarts } = yield* this.#options.install({
			length: this.state.length,
			isInFirmwareSlot: this.#spare.isFirmwareSlot,
			read: (position, length) => this.#block.read(position, length),
		});
		// New settings may have started the role anew. Its own transfer then ends this one.
		if (!this.#isClosed) this.reach({ stage: "installed", message }, restarts);
	}

	/** A CMAC of a header and the file, which is too long to be in RAM at once. */
	private *mic(): Generator<void, string> {
		const { sessionCount = 0, descriptor, length } = this.state;
		const key = blockIntegrityKey(this.#options.rootKey);
		const header = new Uint8Array(BLOCK_LENGTH);
		header.set([0x49, ...littleEndian(sessionCount, 2), 0, ...Uint8Array.fromHex(descriptor)]);
		header.set(littleEndian(length, 4), 12);
		let chain = key.chain(header);
		let at = 0;
		for (; length - at > MIC_PIECE_BYTES; at += MIC_PIECE_BYTES) {
			chain = key.chain(this.#block.read(at, MIC_PIECE_BYTES), chain);
			if (at % TURN_BYTES === 0) yield;
		}
		return key.mic(this.#block.read(at, length - at), 4, chain).toHex();
	}

	private reach(changes: Partial<TransferState>, restarts = false): void {
		const state = { ...this.state, ...changes };
		transferRecord(this.#options.store).write(state);
		this.state = state;
		if (state.stage !== "receiving") this.#decoder = undefined;
		this.#options.onStage(state, restarts);
	}

	private fail(message: string): void {
		this.close();
		try {
			this.reach({ stage: "failed", message });
		} catch {
			// The store has failed too, so the next start tries once more.
			this.state = { ...this.state, stage: "failed", message };
			this.#options.onStage(this.state, false);
		}
	}
}

const methods = Transfer.prototype as unknown as Record<string, { prototype: object }>;
freezeGenerators(methods.prepare, methods.complete, methods.install, methods.mic);
