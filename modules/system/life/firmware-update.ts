import flash from "embedded:storage/flash";
import update from "embedded:update";
import type { Board } from "signalbox/system/board";
import { DAMAGED_IMAGE, ImageCheck, ImageError } from "./image-check";

export { ImageError };

export const ONE_SLOT = "this board's flash has room for one firmware only: update it by cable";

/** Writes an image to the slot that is not running, and switches to it if it is whole and ours. */
export class FirmwareUpdate {
	readonly #partition: { status(): { size: number }; close(): void };
	readonly #length: number;
	readonly #check: ImageCheck;
	#writer: { write(bytes: Uint8Array): void; complete(): void; close(): void } | undefined;

	/** With `key`, the file must be signed for it. */
	constructor(board: Board, length: number, key?: string) {
		this.#check = new ImageCheck(board, length, key);
		this.#length = length;
		try {
			this.#partition = flash.open({ path: "nextota" });
		} catch {
			throw new ImageError(ONE_SLOT);
		}
		const { size } = this.#partition.status();
		if (length > size) {
			this.close();
			throw new ImageError(`the file has ${length} bytes, and a firmware slot holds ${size}`);
		}
	}

	/** Whatever the slot held is gone by now. */
	get hasWritten(): boolean {
		return this.#writer !== undefined;
	}

	write(bytes: Uint8Array): void {
		const checked = this.#check.write(bytes);
		if (!checked) return;
		this.#writer ??= update.open({ partition: this.#partition as never, byteLength: this.#length });
		this.#writer?.write(checked);
	}

	finish(): void {
		this.#check.finish();
		try {
			this.#writer?.complete();
		} catch {
			throw new ImageError(DAMAGED_IMAGE);
		}
	}

	/** Before `finish`, this leaves the running firmware in charge. */
	close(): void {
		this.#writer?.close();
		this.#writer = undefined;
		this.#partition.close();
	}
}
