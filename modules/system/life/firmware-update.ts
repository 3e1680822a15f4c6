import flash from "embedded:storage/flash";
import update from "embedded:update";
import type { Board } from "signalbox/system/board";
import { concatBytes, decodeUtf8, viewOf } from "signalbox/system/bytes";
import { SignatureCheck } from "signalbox/system/signature";

/** The file is not a firmware that this board can take. Other errors are the flash's. */
export class ImageError extends Error {}

// ESP-IDF's esp_image_header_t, and the esp_app_desc_t that follows the first segment's header.
const IMAGE_MAGIC = 0xe9;
const CHIP_ID_OFFSET = 12;
const DESCRIPTION_OFFSET = 32;
const DESCRIPTION_MAGIC = 0xabcd5432;
const HEAD_LENGTH = DESCRIPTION_OFFSET + 4;
const CHIP_IDS = Object.freeze({ esp32: 0, esp32s3: 9 });
const TILDE = 0x7e;
const MAX_TAG_LENGTH = 48;

/** Writes an image to the slot that is not running, and switches to it if it is whole and ours. */
export class FirmwareUpdate {
	readonly #board: Board;
	readonly #partition: { status(): { size: number }; close(): void };
	readonly #length: number;
	readonly #signature: SignatureCheck | undefined;
	#writer: { write(bytes: Uint8Array): void; complete(): void; close(): void } | undefined;
	/** The first bytes until they are checked; from then on the last, for a tag that is split. */
	#kept: Uint8Array = new Uint8Array(0);
	#tag: string | undefined;

	/** With `key`, the file must be signed for it. */
	constructor(board: Board, length: number, key?: string) {
		if (key) this.#signature = new SignatureCheck(key, length);
		this.#board = board;
		this.#length = length;
		try {
			this.#partition = flash.open({ path: "nextota" });
		} catch {
			throw new ImageError("this board's flash has room for one firmware only: update it by cable");
		}
		const { size } = this.#partition.status();
		if (length > size) {
			this.close();
			throw new ImageError(`the file has ${length} bytes, and a firmware slot holds ${size}`);
		}
	}

	write(bytes: Uint8Array): void {
		this.#signature?.write(bytes);
		const joined = concatBytes(this.#kept, bytes);
		this.#kept = joined;
		if (this.#writer) this.#writer.write(bytes);
		else if (joined.length < HEAD_LENGTH) return;
		else this.begin(joined);
		this.findTag(joined);
		this.#kept = joined.slice(-MAX_TAG_LENGTH);
	}

	finish(): void {
		const { tag, model } = this.#board;
		if (!this.#writer) throw new ImageError("the file is too short to be a firmware");
		if (!this.#tag) throw new ImageError("this firmware is not Signalbox");
		if (this.#tag !== tag) {
			throw new ImageError(
				`this firmware is for the board ${this.#tag.slice(tag.indexOf(":") + 1, -1)}, not ${model}`,
			);
		}
		const verdict = this.#signature?.finish() ?? "good";
		if (verdict === "unsigned")
			throw new ImageError("this board takes only signed updates, and this file is not signed");
		if (verdict === "wrong")
			throw new ImageError(
				"this file was signed with another key than this board's, or is damaged",
			);
		try {
			this.#writer.complete();
		} catch {
			throw new ImageError("the firmware is damaged or incomplete: its checksum is wrong");
		}
	}

	/** Before `finish`, this leaves the running firmware in charge. */
	close(): void {
		this.#writer?.close();
		this.#writer = undefined;
		this.#partition.close();
	}

	private begin(head: Uint8Array): void {
		const view = viewOf(head);
		const { processor } = this.#board;
		if (head[0] !== IMAGE_MAGIC || view.getUint32(DESCRIPTION_OFFSET, true) !== DESCRIPTION_MAGIC) {
			throw new ImageError("this is not an application image: upload update.bin or xs_esp32.bin");
		}
		if (view.getUint16(CHIP_ID_OFFSET, true) !== CHIP_IDS[processor]) {
			throw new ImageError(`this firmware is for another processor than the ${processor}`);
		}
		const writer = update.open({ partition: this.#partition as never, byteLength: this.#length });
		this.#writer = writer;
		writer.write(head);
	}

	private findTag(bytes: Uint8Array): void {
		const { tag } = this.#board;
		const prefix = tag.slice(0, tag.indexOf(":") + 1);
		for (
			let at = bytes.indexOf(TILDE);
			at >= 0 && this.#tag !== tag;
			at = bytes.indexOf(TILDE, at + 1)
		) {
			if (bytes[at + 1] !== tag.charCodeAt(1)) continue;
			const end = bytes.indexOf(TILDE, at + 1);
			const text =
				end > 0 && end - at < MAX_TAG_LENGTH ? decodeUtf8(bytes.subarray(at, end + 1)) : "";
			if (text?.startsWith(prefix)) this.#tag = text;
		}
	}
}
