// TS004, fragmented data block transport, in versions 1.0.0 and 2.0.0. There is one session: number 0.

import type { Downlink } from "signalbox/lorawan/options";
import { storing } from "signalbox/lorawan/session-store";
import { viewOf } from "signalbox/system/bytes";
import { randomBytes, randomFraction } from "signalbox/system/entropy";
import type { SpareFlash } from "signalbox/system/raw-flash";
import { BlockStore } from "./block-store";
import {
	type Answer,
	bytesAt,
	flags,
	littleEndian,
	PACKAGE_VERSION_REQ,
	type PackageVersion,
	runCommands,
} from "./commands";
import { nameOf } from "./keys";
import type { Outbox } from "./outbox";
import {
	Transfer,
	type TransferOptions,
	type TransferPlan,
	type TransferState,
	transferRecord,
} from "./transfer";

export interface FragmentationOptions extends TransferOptions {
	readonly version: PackageVersion;
	/** Undefined on a board that has none. */
	readonly spare: SpareFlash | undefined;
	/** A set-up was refused, for this reason. */
	onRefused(reason: string): void;
}

export const FRAGMENTATION_PORT = 201;
const PACKAGE_ID = 3;
const Command = Object.freeze({ status: 1, setUp: 2, delete: 3, receipt: 4, fragment: 8 });
const LENGTHS = Object.freeze({ 1: [0, 1, 10, 1], 2: [0, 1, 16, 1, 1] }, true);
/** A fragment's number has 14 bits, below those of its session. */
const MAX_NUMBER = 0x3fff;
const RECEIPT_TRIES = 3;
const RECEIPT_RETRY_MS = 120_000;
/** By the bit of FragSessionSetupAns. Bit 3 would refuse the descriptor, and any will do. */
const REFUSALS = Object.freeze([
	"its kind of error correction is unknown",
	"it is empty, or does not fit into this board's flash",
	"only fragmentation session 0 is supported",
	"",
	"its session count has been used before",
]);

export class Fragmentation {
	readonly #options: FragmentationOptions;
	readonly #outbox: Outbox;
	#transfer: Transfer | undefined;
	#owesReceipt = false;

	constructor(options: FragmentationOptions, outbox: Outbox) {
		this.#options = options;
		this.#outbox = outbox;
		const state = transferRecord(options.store).readOr(undefined);
		if (state?.owner === nameOf(options.rootKey)) this.open(state);
	}

	/** Undefined if there is none. */
	get transfer(): Transfer | undefined {
		return this.#transfer?.state.stage === "deleted" ? undefined : this.#transfer;
	}

	/** Throws a LoRaWanError if the store fails. */
	take({ payload, group }: Downlink): void {
		const { transfer } = this;
		const isOpenToGroup = group === undefined || (transfer?.state.groupMask ?? 0) & (1 << group);
		if (!isOpenToGroup) return;
		if (payload[0] === Command.fragment && payload.length > 3) {
			const number = viewOf(payload).getUint16(1, true);
			if (number <= MAX_NUMBER) transfer?.add(number, payload.subarray(3));
			return;
		}
		const answers = runCommands(payload, LENGTHS[this.#options.version], (command, fields) =>
			group === undefined || command === Command.status ? this.run(command, fields) : undefined,
		);
		// Every member of the group answers, so they must not all do it at once.
		const delay = group === undefined ? 0 : randomFraction() * (transfer?.state.answerSpread ?? 0);
		this.#outbox.add(FRAGMENTATION_PORT, answers, { delay });
	}

	close(): void {
		this.#transfer?.close();
	}

	private run(command: number, fields: DataView): Answer | undefined {
		if (command === PACKAGE_VERSION_REQ) return [command, PACKAGE_ID, this.#options.version];
		const first = fields.getUint8(0);
		if (command === Command.status) return this.describe((first >> 1) & 0x03, (first & 1) === 1);
		if (command === Command.setUp) return this.setUp(fields);
		if (command === Command.delete) return this.delete(first & 0x03);
		if ((first & 0x03) === 0) this.#owesReceipt = false;
		return undefined;
	}

	/** Unless `everyone` is asked, only a device that still lacks fragments answers. */
	private describe(index: number, everyone: boolean): Answer | undefined {
		const transfer = index === 0 ? this.transfer : undefined;
		const { version } = this.#options;
		if (transfer ? !everyone && transfer.missing === 0 : version === 1) return undefined;
		const { received = 0, missing = 0, isOutOfRoom = false, state } = transfer ?? {};
		const counts = [
			...littleEndian((index << 14) | Math.min(received, MAX_NUMBER), 2),
			Math.min(missing, 0xff),
		];
		if (version === 1) return [Command.status, ...counts, flags(isOutOfRoom)];
		return [Command.status, flags(isOutOfRoom, state?.hasWrongMic === true, !transfer), ...counts];
	}

	/** A set-up that is taken is answered later, when the flash has been erased. */
	private setUp(fields: DataView): Answer | undefined {
		const { version, spare, rootKey, onRefused } = this.#options;
		const index = (fields.getUint8(0) >> 4) & 0x03;
		const plan = readPlan(fields, version);
		const fits = plan.length > 0 && plan.fragments <= MAX_NUMBER;
		const errors = [
			((fields.getUint8(4) >> 3) & 0x07) !== 0,
			!(fits && spare && new BlockStore(spare.flash, plan).fits),
			index !== 0,
			false,
			(plan.sessionCount ?? Number.POSITIVE_INFINITY) <= (this.#transfer?.state.sessionCount ?? -1),
		];
		if (errors.includes(true)) {
			onRefused(REFUSALS[errors.indexOf(true)]);
			return [Command.setUp, (index << 6) | flags(...errors)];
		}
		const stamp = viewOf(randomBytes(4)).getUint32(0);
		this.replace({ ...plan, owner: nameOf(rootKey), stamp, stage: "preparing" });
		return undefined;
	}

	private delete(index: number): Answer {
		const transfer = index === 0 ? this.transfer : undefined;
		// The record stays, for its session count.
		if (transfer) this.replace({ ...transfer.state, stage: "deleted" });
		return [Command.delete, index | (flags(!transfer) << 2)];
	}

	private replace(state: TransferState): void {
		storing(() => transferRecord(this.#options.store).write(state));
		this.#owesReceipt = false;
		this.open(state);
		this.#options.onStage(state, false);
	}

	private open(state: TransferState): void {
		const { store, rootKey, quietFor, install, spare } = this.#options;
		const onStage: TransferOptions["onStage"] = (reached, restarts) => {
			this.answerStage(reached);
			this.#options.onStage(reached, restarts);
		};
		this.#transfer?.close();
		this.#transfer =
			spare && new Transfer({ store, rootKey, quietFor, install, onStage }, spare, state);
	}

	private answerStage({ stage, wantsReceipt, hasWrongMic, answerSpread }: TransferState): void {
		if (stage === "receiving") this.#outbox.add(FRAGMENTATION_PORT, [[Command.setUp, 0]]);
		if (!wantsReceipt || (stage !== "installing" && !hasWrongMic)) return;
		const receipt = [Command.receipt, flags(hasWrongMic === true) << 2];
		this.#owesReceipt = true;
		for (let tries = 0; tries < RECEIPT_TRIES; tries++) {
			const delay = answerSpread * randomFraction() + tries * (answerSpread + RECEIPT_RETRY_MS);
			this.#outbox.add(FRAGMENTATION_PORT, [receipt], { delay, isWanted: () => this.#owesReceipt });
		}
	}
}

function readPlan(fields: DataView, version: PackageVersion): TransferPlan {
	const fragments = fields.getUint16(1, true);
	const fragmentSize = fields.getUint8(3);
	const control = fields.getUint8(4);
	const plan = {
		version,
		fragments,
		fragmentSize,
		length: fragments * fragmentSize - fields.getUint8(5),
		groupMask: fields.getUint8(0) & 0x0f,
		answerSpread: 16_000 << (control & 0x07),
		descriptor: bytesAt(fields, 6, 4).toHex(),
	};
	if (version === 1) return plan;
	return {
		...plan,
		sessionCount: fields.getUint16(10, true),
		mic: bytesAt(fields, 12, 4).toHex(),
		wantsReceipt: (control & 0x40) !== 0,
	};
}
