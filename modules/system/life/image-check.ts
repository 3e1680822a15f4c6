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
export const HEAD_LENGTH = DESCRIPTION_OFFSET + 4;
const CHIP_IDS = Object.freeze({ esp32: 0, esp32s3: 9 });
const TILDE = 0x7e;
const MAX_TAG_LENGTH = 48;

export const DAMAGED_IMAGE = "the firmware is damaged or incomplete: its checksum is wrong";

export function isImage(head: Uint8Array): boolean {
	if (head.length < HEAD_LENGTH || head[0] !== IMAGE_MAGIC) return false;
	return viewOf(head).getUint32(DESCRIPTION_OFFSET, true) === DESCRIPTION_MAGIC;
}

/** Checks that an image, which passes in pieces, is Signalbox for this board. It throws ImageErrors. */
export class ImageCheck {
	readonly #board: Board;
	readonly #signature: SignatureCheck | undefined;
	#hasHead = false;
	/** The first bytes until they are checked; from then on the last, for a tag that is split. */
	#kept: Uint8Array = new Uint8Array(0);
	#tag: string | undefined;

	/** With `key`, the file must be signed for it. */
	constructor(board: Board, length: number, key?: string) {
		if (key) this.#signature = new SignatureCheck(key, length);
		this.#board = board;
	}

	/** Returns the bytes that may now be written: none until the head has been checked. */
	write(bytes: Uint8Array): Uint8Array | undefined {
		this.#signature?.write(bytes);
		const joined = concatBytes(this.#kept, bytes);
		const hadHead = this.#hasHead;
		this.#kept = joined;
		if (!hadHead && joined.length < HEAD_LENGTH) return undefined;
		if (!hadHead) this.checkHead(joined);
		this.findTag(joined);
		this.#kept = joined.slice(-MAX_TAG_LENGTH);
		return hadHead ? bytes : joined;
	}

	finish(): void {
		const { tag, model } = this.#board;
		if (!this.#hasHead) throw new ImageError("the file is too short to be a firmware");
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
	}

	private checkHead(head: Uint8Array): void {
		const { processor } = this.#board;
		if (!isImage(head))
			throw new ImageError("this is not an application image: upload update.bin or xs_esp32.bin");
		if (viewOf(head).getUint16(CHIP_ID_OFFSET, true) !== CHIP_IDS[processor])
			throw new ImageError(`this firmware is for another processor than the ${processor}`);
		this.#hasHead = true;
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
