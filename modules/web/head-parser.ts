import { concatBytes, decodeUtf8 } from "signalbox/system/bytes";
import { HttpError, type RequestHead } from "./http";

export const MAX_LINE_BYTES = 1024;
export const MAX_HEAD_BYTES = 4096;
export const MAX_HEADERS = 32;

const MAX_KEPT_LENGTH = 1400;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const KEPT_HEADERS = Object.freeze([
	"authorization",
	"content-length",
	"content-type",
	"cookie",
	"expect",
	"host",
	"origin",
	"sec-websocket-key",
	"sec-websocket-version",
	"transfer-encoding",
	"upgrade",
	"x-requested-with",
]);

/** Reads a request line and headers from pieces of any size, holding one line at most. */
export class HeadParser {
	/** Set once the blank line has been read. */
	head: RequestHead | undefined;
	readonly #headers = new Map<string, string>();
	#partialLine: Uint8Array | undefined;
	#requestLine: string[] | undefined;
	#headBytes = 0;
	#headerCount = 0;
	#keptLength = 0;

	/** Returns how many of the bytes belong to the head. Throws an HttpError for a bad one. */
	push(bytes: Uint8Array): number {
		let start = 0;
		while (start < bytes.length && !this.head) {
			const lineFeed = bytes.indexOf(LINE_FEED, start);
			const end = lineFeed < 0 ? bytes.length : lineFeed + 1;
			const piece = bytes.subarray(start, end);
			this.checkRoom(piece.length);
			const line = this.#partialLine ? concatBytes(this.#partialLine, piece) : piece;
			this.#partialLine = lineFeed < 0 ? line.slice() : undefined;
			if (lineFeed >= 0) this.takeLine(line);
			start = end;
		}
		return start;
	}

	private checkRoom(length: number): void {
		this.#headBytes += length;
		if ((this.#partialLine?.length ?? 0) + length > MAX_LINE_BYTES) {
			throw new HttpError(this.#requestLine ? 431 : 414, `a line may hold ${MAX_LINE_BYTES} bytes`);
		}
		if (this.#headBytes > MAX_HEAD_BYTES) {
			throw new HttpError(431, `the headers may hold ${MAX_HEAD_BYTES} bytes`);
		}
	}

	private takeLine(bytes: Uint8Array): void {
		// Not with trimEnd, which on XS leaves the first character of a blank string.
		const line = decodeUtf8(bytes.subarray(0, bytes.at(-2) === CARRIAGE_RETURN ? -2 : -1));
		if (line === undefined) throw new HttpError(400, "the request's head is not UTF-8");
		if (!this.#requestLine) {
			if (line !== "") this.#requestLine = parseRequestLine(line);
			this.#keptLength = line.length;
		} else if (line === "") {
			this.head = this.finish(this.#requestLine);
		} else {
			this.takeHeader(line);
		}
	}

	private takeHeader(line: string): void {
		if (++this.#headerCount > MAX_HEADERS) {
			throw new HttpError(431, `a request may have ${MAX_HEADERS} headers`);
		}
		const colon = line.indexOf(":");
		const name = line.slice(0, Math.max(0, colon)).toLowerCase();
		if (name === "" || name !== name.trim()) throw new HttpError(400, "a header is malformed");
		if (!KEPT_HEADERS.includes(name)) return;
		if (this.#headers.has(name)) throw new HttpError(400, `the ${name} header is repeated`);
		this.#keptLength += line.length;
		if (this.#keptLength > MAX_KEPT_LENGTH)
			throw new HttpError(
				431,
				`the path and the headers that the board reads may hold ${MAX_KEPT_LENGTH} characters`,
			);
		this.#headers.set(name, line.slice(colon + 1).trim());
	}

	private finish([method, path, query = "", minor]: string[]): RequestHead {
		const headers = this.#headers;
		if (headers.has("transfer-encoding")) {
			throw new HttpError(411, "send the body with a Content-Length, not in chunks");
		}
		const length = headers.get("content-length") ?? "0";
		if (!/^\d{1,10}$/.test(length)) throw new HttpError(400, "Content-Length is not a number");
		return { method, path, query, isOld: minor === "0", headers, contentLength: Number(length) };
	}
}

/** The method, the path, the query and the minor version. */
function parseRequestLine(line: string): string[] {
	const [method, target = "", version = "", surplus] = line.split(" ", 4);
	const isWellFormed = /^[A-Z]{1,16}$/.test(method) && /^HTTP\/1\.[01]$/.test(version);
	if (!isWellFormed || target[0] !== "/" || surplus !== undefined)
		throw new HttpError(400, "this is not an HTTP/1 request");
	const [path] = target.split("?", 1);
	return [method, path, target.slice(path.length + 1), version.slice(-1)];
}
