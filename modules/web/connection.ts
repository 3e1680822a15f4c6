import TCP from "embedded:io/socket/tcp";
import { encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { HeadParser } from "./head-parser";
import { encodeResponseHead, HttpError, type RequestHead, type Response, type Route } from "./http";

export interface ConnectionOwner {
	/** Finds the route before any of the body is kept, or throws an HttpError. */
	admit(head: RequestHead): Route;
	/** A handler threw something other than an HttpError. */
	onFailure(error: unknown): void;
	onClosed(connection: Connection): void;
}

export const MAX_BODY_BYTES = 4096;
/** For the whole request, and again for the whole response: a trickle does not extend it. */
export const TIMEOUT_MS = 10_000;
/** Closing with bytes unread resets the connection, and the client would lose our answer. */
const LINGER_MS = 1000;
const READ_BYTES = 1024;

/** One request and its response. */
export class Connection {
	readonly #owner: ConnectionOwner;
	readonly #socket: TCP;
	readonly #deadline = new Alarm(() => this.#onDeadline());
	readonly #parser = new HeadParser();
	readonly #output: Uint8Array[] = [];
	#state: "reading" | "answering" | "refusing" | "closed" = "reading";
	#route: Route | undefined;
	#body: Uint8Array | undefined;
	#bodyLength = 0;
	#writable = 0;

	constructor(accepted: TCP, owner: ConnectionOwner) {
		this.#owner = owner;
		this.#socket = new TCP({
			from: accepted,
			nodelay: true,
			onReadable: (count) => this.#onReadable(count),
			onWritable: (count) => {
				this.#writable = count;
				this.#flush();
			},
			onError: () => this.close(),
		});
		this.#deadline.set(TIMEOUT_MS);
	}

	/** Answers without reading the rest of the request. */
	refuse(error: HttpError): void {
		this.#respond("refusing", error.response);
	}

	close(): void {
		if (this.#state === "closed") return;
		this.#state = "closed";
		this.#deadline.cancel();
		this.#socket.close();
		this.#owner.onClosed(this);
	}

	#onReadable(count: number): void {
		for (let left = count; left > 0 && this.#state !== "closed"; left -= READ_BYTES) {
			const bytes = new Uint8Array(this.#socket.read(Math.min(left, READ_BYTES)) as ArrayBuffer);
			try {
				if (this.#state === "reading") this.#take(bytes);
			} catch (error) {
				if (!(error instanceof HttpError)) this.#owner.onFailure(error);
				this.refuse(error instanceof HttpError ? error : new HttpError(500, "see the board's log"));
			}
		}
	}

	#take(bytes: Uint8Array): void {
		const used = this.#parser.push(bytes);
		const { head } = this.#parser;
		if (!head) return;
		this.#route ??= this.#owner.admit(head);
		this.#body ??= this.#expectBody(head);

		const body = this.#body;
		const piece = bytes.subarray(used, used + body.length - this.#bodyLength);
		body.set(piece, this.#bodyLength);
		this.#bodyLength += piece.length;
		if (this.#bodyLength < body.length) return;
		this.#respond("answering", this.#route.handle({ ...head, body }));
	}

	#expectBody({ contentLength, headers }: RequestHead): Uint8Array {
		if (contentLength > MAX_BODY_BYTES) {
			throw new HttpError(413, `the body may hold ${MAX_BODY_BYTES} bytes, not ${contentLength}`);
		}
		if (headers.get("expect")?.toLowerCase() === "100-continue") {
			this.#output.push(encodeUtf8("HTTP/1.1 100 Continue\r\n\r\n"));
			this.#flush();
		}
		return new Uint8Array(contentLength);
	}

	#respond(state: "answering" | "refusing", response: Response): void {
		this.#state = state;
		this.#body = undefined;
		this.#output.push(encodeResponseHead(response));
		if (response.body && this.#parser.head?.method !== "HEAD") this.#output.push(response.body);
		this.#deadline.set(state === "refusing" ? LINGER_MS : TIMEOUT_MS);
		this.#flush();
	}

	#flush(): void {
		const output = this.#output;
		while (output.length > 0 && this.#writable > 0) {
			const piece = output[0].subarray(0, this.#writable);
			if (piece.length < output[0].length) output[0] = output[0].subarray(piece.length);
			else output.shift();
			this.#writable -= piece.length;
			try {
				this.#socket.write(piece);
			} catch {
				this.close();
				return;
			}
		}
		if (output.length === 0 && this.#state === "answering") this.close();
	}

	#onDeadline(): void {
		if (this.#state !== "reading") this.close();
		else this.refuse(new HttpError(408, `a request must arrive within ${TIMEOUT_MS / 1000} s`));
	}
}
