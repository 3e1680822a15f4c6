import type { EventLoop } from "./event-loop";
import { programMs, rewriteMs, SECTOR_BYTES } from "./flash-times";
import { strict } from "./stand-in";

/** What a partition holds before its first erase: anything but ones. */
const LEFT_OVER = 0x5a;

/** A partition of NOR flash, where a write can only clear bits. It is not kept in a board's file. */
export class RawPartition {
	readonly size: number;
	/** Called before each write. If it cuts the power, only half of the bytes are written. */
	onWrite: ((position: number, length: number) => void) | undefined;
	#bytes: Buffer | undefined;

	constructor(size: number) {
		this.size = size;
	}

	get bytes(): Buffer {
		this.#bytes ??= Buffer.alloc(this.size, LEFT_OVER);
		return this.#bytes;
	}

	/** Something else has been written over its first bytes. */
	spoil(length = this.size): void {
		this.#bytes?.fill(LEFT_OVER, 0, Math.min(length, this.size));
	}

	/** The stand-in for an open `embedded:storage/flash`. */
	open(loop: EventLoop): object {
		const range = (action: string, position: number, length: number): Buffer => {
			if (position < 0 || position + length > this.size) throw new Error(`${action} failed`);
			return this.bytes.subarray(position, position + length);
		};
		return strict("a partition", {
			status: () => ({ size: this.size }),
			read(into: Uint8Array, position: number): number {
				into.set(range("read", position, into.length));
				return into.length;
			},
			write: (bytes: Uint8Array, position: number): void => {
				const target = range("write", position, bytes.length);
				if (!loop.alive) return;
				this.onWrite?.(position, bytes.length);
				const written = loop.alive ? bytes.length : bytes.length >> 1;
				for (let at = 0; at < written; at++) target[at] &= bytes[at];
				loop.wait(programMs(written));
			},
			eraseBlock(sector: number): void {
				const target = range("erase", sector * SECTOR_BYTES, SECTOR_BYTES);
				if (loop.alive) target.fill(0xff);
				loop.wait(rewriteMs(1));
			},
			close() {},
		});
	}
}
