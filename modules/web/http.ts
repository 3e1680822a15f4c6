import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { safeParse } from "signalbox/system/json";
import type { Table } from "signalbox/system/table";

export interface RequestHead {
	readonly method: string;
	/** Without the query. */
	readonly path: string;
	readonly query: string;
	/** An HTTP/1.0 client, which knows no chunks. */
	readonly isOld: boolean;
	/** By lower-case name. Only those that the parser keeps. */
	readonly headers: ReadonlyMap<string, string>;
	readonly contentLength: number;
	readonly acceptsDeflate?: boolean;
}

export interface Request extends RequestHead {
	readonly body: Uint8Array;
}

export interface Response {
	readonly status: number;
	readonly headers?: Readonly<Record<string, string>>;
	readonly body?: Uint8Array;
	/** A few bytes that follow `body`, which can then stay in flash. */
	readonly ending?: Uint8Array;
	/** In place of `body`, made as the client takes it. An empty piece ends the turn. */
	readonly stream?: Iterator<string>;
	/** In place of both, for a body that takes time to fetch. */
	readonly slowBody?: SlowBody;
	/** In place of any body: the connection becomes a WebSocket. */
	upgrade?(socket: OpenWebSocket): WebSocketHandler;
	/** In place of all else: the real response is given once it is known. */
	later?(answer: (response: Response) => void): void;
}

/** Fetches the next piece, and calls `take` once: with it, with undefined at the end, or with an Error. */
export type SlowBody = (take: (piece: Uint8Array | undefined | Error) => void) => void;

/** What a route can do with its WebSocket. */
export interface OpenWebSocket {
	readonly isReady: boolean;
	send(message: Uint8Array | string): boolean;
	close(code?: number): void;
}

export interface WebSocketHandler {
	onMessage?(bytes: Uint8Array): void;
	/** `send` may succeed again. */
	onDrained?(): void;
	onClosed(): void;
}

/** Takes a body that is too large to keep. */
export interface Upload {
	write(bytes: Uint8Array): void;
	finish(): Response;
	/** Called last, however the request ended. */
	close(): void;
}

export interface Route<Context = never> {
	readonly method: string;
	readonly path: string;
	/** Who needs no password. Guests need none while the owner lets them in. */
	readonly openTo?: "anyone" | "guests";
	/** Bytes, in place of the usual limit. */
	readonly maxBody?: number;
	handle?(context: Context, request: Request): Response;
	/** In place of `handle`. */
	upload?(context: Context, head: RequestHead): Upload;
}

/** Gives the value, or an Error. */
type JsonParser = (text: string) => unknown;

export type RouteTable = Table<Route>;

export function routeTable<Context>(
	entries: readonly Route<Context>[],
	context: Context,
): RouteTable {
	return { entries, context: context as never };
}

/** Thrown while parsing or handling a request, to answer with this status and cause. */
export class HttpError extends Error {
	readonly response: Response;

	constructor(status: number, message: string, headers?: Record<string, string>) {
		super(message);
		this.response = json({ error: message }, status, headers);
	}
}

export const JSON_TYPE = "application/json; charset=utf-8";

export const DONE: Response = Object.freeze({ status: 204 });

export function json(value: unknown, status = 200, headers?: Record<string, string>): Response {
	return {
		status,
		headers: { "Content-Type": JSON_TYPE, ...headers },
		body: encodeUtf8(JSON.stringify(value)),
	};
}

export function jsonStream(stream: Iterator<string>, headers?: Record<string, string>): Response {
	return { status: 200, headers: { "Content-Type": JSON_TYPE, ...headers }, stream };
}

/** An array, an item at a time. An undefined item only ends the turn. */
export function* jsonArray(items: Iterable<unknown>): Generator<string> {
	let lead = "[";
	for (const item of items) {
		yield item === undefined ? "" : lead + JSON.stringify(item);
		if (item !== undefined) lead = ",";
	}
	yield lead === "[" ? "[]" : "]";
}

/** For `jsonArray`, where each item takes long, as one that is read from flash does. */
export function* oneInATurn(items: Iterable<unknown>): Generator<unknown> {
	for (const item of items) {
		yield item;
		yield undefined;
	}
}

export function attachment(name: string): Record<string, string> {
	return { "Content-Disposition": `attachment; filename="${name}"` };
}

export function csvDownload(name: string, stream: Iterator<string>): Response {
	return {
		status: 200,
		headers: { "Content-Type": "text/csv; charset=utf-8", ...attachment(name) },
		stream,
	};
}

export function tooLarge(length: number, limit: number): HttpError {
	return new HttpError(
		413,
		`this is too large for the board: it has ${length} bytes, and the most is ${limit}`,
	);
}

/** A 422 answer, as for settings. */
export function invalid(field: string, message: string): Response {
	return json({ error: message, errors: [{ field, message }] }, 422);
}

export function queryValue({ query }: RequestHead, name: string): string | undefined {
	return query
		.split("&")
		.find((pair) => pair.startsWith(`${name}=`))
		?.slice(name.length + 1);
}

/** These members of the body, which must be a JSON object. `safeParse` says why they are named. */
export function readFields(request: Request, names?: readonly string[]): Record<string, unknown> {
	const fields = readJson(request, (text) => safeParse(text, names));
	if (typeof fields === "object" && fields !== null) return fields as Record<string, unknown>;
	throw new HttpError(400, "the body must be a JSON object");
}

export function readJson({ body }: Request, parse?: JsonParser): unknown {
	const text = decodeUtf8(body);
	if (text === undefined) throw new HttpError(400, "the body is not UTF-8");
	return parseJson(text, "the body", parse);
}

export function parseJson(text: string, what = "the body", parse: JsonParser = safeParse): unknown {
	const value = parse(text);
	if (value instanceof Error) throw new HttpError(400, `${what} ${value.message}`);
	return value;
}

const REASONS: Readonly<Record<number, string>> = Object.freeze({
	101: "Switching Protocols",
	200: "OK",
	202: "Accepted",
	204: "No Content",
	302: "Found",
	400: "Bad Request",
	401: "Unauthorized",
	403: "Forbidden",
	404: "Not Found",
	405: "Method Not Allowed",
	408: "Request Timeout",
	409: "Conflict",
	411: "Length Required",
	413: "Content Too Large",
	414: "URI Too Long",
	422: "Unprocessable Content",
	426: "Upgrade Required",
	429: "Too Many Requests",
	431: "Request Header Fields Too Large",
	500: "Internal Server Error",
	502: "Bad Gateway",
	503: "Service Unavailable",
});

export function encodeResponseHead(
	{ status, headers, body, ending, stream, slowBody }: Response,
	chunked: boolean,
): Uint8Array {
	let head = `HTTP/1.1 ${status} ${REASONS[status] ?? ""}\r\n`;
	for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
	if (status === 101) return encodeUtf8(`${head}\r\n`);
	if (chunked) head += "Transfer-Encoding: chunked\r\n";
	else if (status !== 204 && !stream && !slowBody)
		head += `Content-Length: ${(body?.length ?? 0) + (ending?.length ?? 0)}\r\n`;
	head += "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n\r\n";
	return encodeUtf8(head);
}

freezeGenerators(jsonArray, oneInATurn);
