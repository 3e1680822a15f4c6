import { concatBytes, decodeUtf8 } from "signalbox/system/bytes";
import { consistsOf } from "signalbox/system/text";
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

type RequestLine = Pick<RequestHead, "method" | "path" | "query" | "isOld">;

/** Reads a request line and headers from pieces of any size. Between them, it holds one line at most. */
export class HeadParser {
	/** Set once the blank line has been read. */
	head: RequestHead | undefined;
	readonly #headers = new Map<string, string>();
	#partialLine: Uint8Array | undefined;
	#requestLine: RequestLine | undefined;
	#headBytes = 0;
	#headerCount = 0;
	#keptLength = 0;
	#acceptsDeflate = false;

	/** Returns how many of the bytes belong to the head. Throws an HttpError for a bad one. */
	push(bytes: Uint8Array): number {
		if (this.head) return 0;
		const held = this.#partialLine;
		const all = held ? concatBytes(held, bytes) : bytes;
		const whole = wholeHead(all);
		if (whole !== undefined) {
			this.takeLines(all.length, whole);
			return bytes.length;
		}
		let start = 0;
		// The lines up to each blank one are decoded together, which is far quicker than one by one.
		for (let end = endOfLines(all, 0); end > start; end = endOfLines(all, start)) {
			this.takeLines(end - start, decodeUtf8(all.subarray(start, end)));
			start = end;
			if (this.head) return end - (held?.length ?? 0);
		}
		this.checkRoom(all.length - start);
		this.#partialLine = start < all.length ? all.slice(start) : undefined;
		return bytes.length;
	}

	private checkRoom(length: number): void {
		if (length > MAX_LINE_BYTES) {
			throw new HttpError(this.#requestLine ? 431 : 414, `a line may hold ${MAX_LINE_BYTES} bytes`);
		}
		if (this.#headBytes + length > MAX_HEAD_BYTES) {
			throw new HttpError(431, `the headers may hold ${MAX_HEAD_BYTES} bytes`);
		}
	}

	private takeLines(byteCount: number, text: string | undefined): void {
		this.checkRoom(byteCount);
		this.#headBytes += byteCount;
		const lines = text?.split("\n");
		if (!lines) throw new HttpError(400, "the request's head is not UTF-8");
		for (let index = 0; index < lines.length - 1; index++) {
			const line = lines[index];
			// Not with trimEnd, which on XS leaves the first character of a blank string.
			this.takeLine(line.endsWith("\r") ? line.slice(0, -1) : line);
		}
	}

	private takeLine(line: string): void {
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
		const name = colon < 0 ? "" : line.slice(0, colon).toLowerCase();
		if (name === "" || name !== name.trim()) throw new HttpError(400, "a header is malformed");
		// One that gives it a weight may mean "never", and loses nothing by a plain answer.
		if (name === "accept-encoding")
			this.#acceptsDeflate = line.includes("deflate") && !line.includes(";");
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

	private finish({ method, path, query, isOld }: RequestLine): RequestHead {
		const headers = this.#headers;
		if (headers.has("transfer-encoding")) {
			throw new HttpError(411, "send the body with a Content-Length, not in chunks");
		}
		const length = headers.get("content-length") ?? "0";
		if (!consistsOf(length, "0123456789", 10))
			throw new HttpError(400, "Content-Length is not a number");
		const acceptsDeflate = this.#acceptsDeflate;
		return { method, path, query, isOld, headers, contentLength: Number(length), acceptsDeflate };
	}
}

/** Most pieces are a head and nothing more, whose lines need not be looked for byte by byte. */
function wholeHead(bytes: Uint8Array): string | undefined {
	const { length } = bytes;
	if (length > MAX_LINE_BYTES || bytes[length - 1] !== LINE_FEED || bytes[0] <= CARRIAGE_RETURN)
		return undefined;
	const text = decodeUtf8(bytes);
	const blankAt = text?.indexOf("\n\r\n") ?? -1;
	return blankAt > 0 && blankAt === length - 3 && !text?.includes("\n\n") ? text : undefined;
}

/**
 * Where the whole lines from `start` on end: after a blank one, since a body may follow it. Several
 * lines are together no longer than one may be, so that a run that is too long is a line that is.
 */
function endOfLines(bytes: Uint8Array, start: number): number {
	let end = start;
	for (;;) {
		const next = bytes.indexOf(LINE_FEED, end) + 1;
		if (next === 0 || (end > start && next - start > MAX_LINE_BYTES)) return end;
		if (next - end === 1 || (next - end === 2 && bytes[end] === CARRIAGE_RETURN)) return next;
		end = next;
	}
}

function parseRequestLine(line: string): RequestLine {
	const words = line.split(" ", 4);
	const { 0: method, 1: target, 2: version } = words;
	const isOld = version === "HTTP/1.0";
	const isWellFormed = words.length === 3 && (isOld || version === "HTTP/1.1") && target[0] === "/";
	if (!isWellFormed || !consistsOf(method, "ABCDEFGHIJKLMNOPQRSTUVWXYZ", 16))
		throw new HttpError(400, "this is not an HTTP/1 request");
	const path = target.split("?", 1)[0];
	return { method, path, query: target.slice(path.length + 1), isOld };
}
