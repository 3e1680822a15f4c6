import { concatBytes, decodeUtf8 } from "signalbox/system/bytes";

/** The rest of a longer line is passed over. */
const MAX_LINE_BYTES = 2048;
const MAX_HEAD_LINES = 100;
const LINE_FEED = 0x0a;
const KEPT_HEADERS = Object.freeze([
	"content-length",
	"content-type",
	"location",
	"retry-after",
	"transfer-encoding",
]);

/** Reads an HTTP answer from pieces of any size (RFC 9112). What it throws completes "HOST …". */
export class AnswerParser {
	status = 0;
	/** By lower-case name. Only those that our clients need. */
	readonly headers = new Map<string, string>();
	state: "head" | "body" | "chunk-size" | "chunk" | "done" = "head";
	readonly #onBody: (piece: Uint8Array) => void;
	#line: Uint8Array = new Uint8Array(0);
	#headLines = 0;
	/** Of the body or the chunk. */
	#left = Number.POSITIVE_INFINITY;

	constructor(onBody: (piece: Uint8Array) => void) {
		this.#onBody = onBody;
	}

	/** Whether the answer is whole, if the connection has ended here. */
	get mayEnd(): boolean {
		return this.state === "done" || (this.state === "body" && !Number.isFinite(this.#left));
	}

	push(bytes: Uint8Array): void {
		for (let rest = bytes; rest.length > 0 && this.state !== "done"; ) {
			const isContent = this.state === "body" || this.state === "chunk";
			rest = rest.subarray(isContent ? this.takeContent(rest) : this.takeLine(rest));
		}
	}

	private takeContent(bytes: Uint8Array): number {
		const piece = bytes.subarray(0, Math.min(bytes.length, this.#left));
		this.#left -= piece.length;
		if (this.#left === 0) this.state = this.state === "body" ? "done" : "chunk-size";
		this.#onBody(piece);
		return piece.length;
	}

	private takeLine(bytes: Uint8Array): number {
		const end = bytes.indexOf(LINE_FEED);
		const used = end < 0 ? bytes.length : end + 1;
		const room = MAX_LINE_BYTES - this.#line.length;
		this.#line = concatBytes(this.#line, bytes.subarray(0, Math.min(used, room)));
		if (end < 0) return used;
		const line = decodeUtf8(this.#line)?.trim() ?? "?";
		this.#line = new Uint8Array(0);
		if (this.state === "head") this.takeHeadLine(line);
		// An empty line ends the chunk before.
		else if (line !== "") this.takeChunkSize(line);
		return used;
	}

	private takeHeadLine(line: string): void {
		if (++this.#headLines > MAX_HEAD_LINES) throw new Error(`sends over ${MAX_HEAD_LINES} headers`);
		if (this.status === 0) {
			this.status = Number(/^HTTP\/1\.\d ([1-5]\d\d)/.exec(line)?.[1] ?? 0);
			if (this.status === 0) throw new Error("does not speak HTTP");
		} else if (line === "") {
			this.endHead();
		} else {
			const colon = line.indexOf(":");
			const name = line.slice(0, colon).toLowerCase();
			if (KEPT_HEADERS.includes(name)) this.headers.set(name, line.slice(colon + 1).trim());
		}
	}

	private endHead(): void {
		const length = Number(this.headers.get("content-length"));
		// After a 100 or a 103 comes the real answer.
		if (this.status < 200) this.status = 0;
		else if (/chunked/i.test(this.headers.get("transfer-encoding") ?? ""))
			this.state = "chunk-size";
		else this.state = length === 0 || this.status === 204 ? "done" : "body";
		if (length > 0) this.#left = Math.floor(length) || 1;
	}

	private takeChunkSize(line: string): void {
		if (!/^[\da-f]{1,8}(?:$|[ ;])/i.test(line)) throw new Error("sends chunks that cannot be read");
		this.#left = Number.parseInt(line, 16);
		this.state = this.#left === 0 ? "done" : "chunk";
	}
}
