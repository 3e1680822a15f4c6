import { createHash } from "node:crypto";
import type { EventLoop } from "./event-loop";
import { appendMs } from "./flash-times";
import { RawPartition } from "./raw-partition";
import { bytesOf, strict } from "./stand-in";

const SLOT_BYTES = 0x360000;
const TRANSFER_BYTES = 0x10000;
/** An image ends with its digest, on a multiple of this. */
const IMAGE_ALIGNMENT = 16;
const DIGEST_BYTES = 32;
/** ESP-IDF ignores what follows an image, as a signature does. */
const MAX_SURPLUS_BYTES = 128;

/** The firmware slots and ESP-IDF's boot loader with rollback. No uploaded image is run. */
export class FirmwareSlots {
	/** The image that the boot loader has chosen; undefined for the one flashed by cable. */
	running: Buffer | undefined;
	/** The slot that is not running. A board with one slot has a small partition in its place. */
	readonly spare: RawPartition;
	#former: Buffer | undefined;
	#installed: Buffer | undefined;
	#onTrial = false;
	/** Until the other slot is written again. */
	#hasRolledBack = false;
	readonly #count: number;

	constructor(count: number) {
		this.#count = count;
		this.spare = new RawPartition(count < 2 ? TRANSFER_BYTES : SLOT_BYTES);
	}

	/** A new image gets one start in which to declare itself good. */
	boot(): void {
		if (this.#onTrial || this.#installed) this.spare.spoil();
		this.#hasRolledBack ||= this.#onTrial;
		if (this.#onTrial) this.running = this.#former;
		this.#onTrial = this.#installed !== undefined;
		if (this.#installed) [this.#former, this.running] = [this.running, this.#installed];
		this.#installed = undefined;
	}

	get state(): "trial" | "rolled-back" | "settled" {
		if (this.#onTrial) return "trial";
		return this.#hasRolledBack ? "rolled-back" : "settled";
	}

	keep(): void {
		this.#onTrial = false;
	}

	/** As esp_ota_set_boot_partition, for an image that was written to the spare slot directly. */
	bootSpare(): boolean {
		const { bytes } = this.spare;
		const hash = createHash("sha256");
		for (
			let end = 0;
			this.#count > 1 && end + DIGEST_BYTES <= bytes.length;
			end += IMAGE_ALIGNMENT
		) {
			if (bytes.subarray(end, end + DIGEST_BYTES).equals(hash.copy().digest())) {
				this.#installed = Buffer.from(bytes.subarray(0, end + DIGEST_BYTES));
				this.#hasRolledBack = false;
				return true;
			}
			hash.update(bytes.subarray(end, end + IMAGE_ALIGNMENT));
		}
		return false;
	}

	modules(loop: EventLoop): Record<string, unknown> {
		const openPartition = ({ path }: { path: string }): object => {
			if (path !== (this.#count < 2 ? "transfer" : "nextota"))
				throw new Error("can't find partition");
			return this.spare.open(loop);
		};
		return {
			"embedded:storage/flash": strict("flash", { open: openPartition }),
			"embedded:update": strict("update", { open: () => this.#openUpdate(loop) }),
		};
	}

	#openUpdate(loop: EventLoop): object {
		if (this.#onTrial) throw new Error("ESP_ERR_OTA_ROLLBACK_INVALID_STATE");
		this.#hasRolledBack = false;
		const pieces: Buffer[] = [];
		let written = 0;
		return strict("an update", {
			write: (bytes: Uint8Array): void => {
				loop.wait(appendMs(written, bytes.length));
				written += bytes.length;
				this.spare.spoil(written);
				pieces.push(bytesOf(bytes));
			},
			complete: (): void => {
				const image = Buffer.concat(pieces);
				if (!hasChecksum(image)) throw new Error("ESP_ERR_OTA_VALIDATE_FAILED");
				this.#installed = image;
			},
			close() {},
		});
	}
}

/** A real image gives its length in its headers. The tests' have none, so each likely end is tried. */
function hasChecksum(file: Buffer): boolean {
	let end = Math.max(0, file.length - DIGEST_BYTES - MAX_SURPLUS_BYTES);
	const hash = createHash("sha256").update(file.subarray(0, end));
	for (; end + DIGEST_BYTES <= file.length; hash.update(file.subarray(end, ++end))) {
		if (
			hash
				.copy()
				.digest()
				.equals(file.subarray(end, end + DIGEST_BYTES))
		)
			return true;
	}
	return false;
}
