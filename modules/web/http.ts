import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";

export interface RequestHead {
	readonly method: string;
	/** Without the query. */
	readonly path: string;
	readonly query: string;
	/** By lower-case name. Only those that the parser keeps. */
	readonly headers: ReadonlyMap<string, string>;
	readonly contentLength: number;
}

export interface Request extends RequestHead {
	readonly body: Uint8Array;
}

export interface Response {
	readonly status: number;
	readonly headers?: Readonly<Record<string, string>>;
	readonly body?: Uint8Array;
}

export interface Route {
	readonly method: string;
	readonly path: string;
	/** Served without the password. */
	readonly open?: boolean;
	handle(request: Request): Response;
}

/** Thrown while parsing or handling a request, to answer with this status and cause. */
export class HttpError extends Error {
	readonly response: Response;

	constructor(status: number, message: string, headers?: Record<string, string>) {
		super(message);
		this.response = json({ error: message }, status, headers);
	}
}

export const MAX_JSON_DEPTH = 8;

export function json(value: unknown, status = 200, headers?: Record<string, string>): Response {
	return {
		status,
		headers: { "Content-Type": "application/json; charset=utf-8", ...headers },
		body: encodeUtf8(JSON.stringify(value)),
	};
}

export function readJson({ body }: Request): unknown {
	const text = decodeUtf8(body);
	if (text === undefined) throw new HttpError(400, "the body is not UTF-8");
	// The engine's parser recurses on a small stack, so depth is checked first.
	if (nestsTooDeep(text)) throw new HttpError(400, `JSON may nest ${MAX_JSON_DEPTH} levels deep`);
	try {
		return JSON.parse(text);
	} catch {
		throw new HttpError(400, "the body is not valid JSON");
	}
}

function nestsTooDeep(text: string): boolean {
	const brackets = text
		.replace(/\\./g, "")
		.replace(/"[^"]*"/g, "")
		.replace(/[^[\]{}]+/g, "");
	let depth = 0;
	for (const bracket of brackets) {
		depth += bracket === "[" || bracket === "{" ? 1 : -1;
		if (depth > MAX_JSON_DEPTH) return true;
	}
	return false;
}

const REASONS: Readonly<Record<number, string>> = Object.freeze({
	200: "OK",
	204: "No Content",
	400: "Bad Request",
	401: "Unauthorized",
	403: "Forbidden",
	404: "Not Found",
	405: "Method Not Allowed",
	408: "Request Timeout",
	411: "Length Required",
	413: "Content Too Large",
	414: "URI Too Long",
	422: "Unprocessable Content",
	429: "Too Many Requests",
	431: "Request Header Fields Too Large",
	500: "Internal Server Error",
	503: "Service Unavailable",
});

export function encodeResponseHead({ status, headers, body }: Response): Uint8Array {
	let head = `HTTP/1.1 ${status} ${REASONS[status] ?? ""}\r\n`;
	for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
	if (status !== 204) head += `Content-Length: ${body?.length ?? 0}\r\n`;
	head += "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n\r\n";
	return encodeUtf8(head);
}
