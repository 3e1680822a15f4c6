import type TCP from "embedded:io/socket/tcp";
import { Pipe, type PipeHandler } from "signalbox/net/pipe";
import { concatBytes, encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { PatientAlarm, Turns } from "signalbox/system/turns";
import { HeadParser } from "./head-parser";
import {
	encodeResponseHead,
	HttpError,
	type RequestHead,
	type Response,
	type SlowBody,
	type Upload,
} from "./http";

export interface ConnectionOwner {
	/** Finds what takes the body before any of it is kept, or throws an HttpError. */
	admit(head: RequestHead): Upload;
	/** Takes over the pipe as a WebSocket, or throws an HttpError. */
	upgrade(pipe: Pipe, response: Response): void;
	/** A handler threw something other than an HttpError. */
	onFailure(error: unknown): void;
	onClosed(connection: Connection): void;
}

/** For the head and each 4 KB of a body, either way: a trickle does not extend it. */
export const TIMEOUT_MS = 10_000;
const PROGRESS_BYTES = 4096;
/** More than a firmware slot holds. What a body has beyond this gains it no more time. */
const MAX_AWAITED_BYTES = 0x400000;
/** Closing with bytes unread resets the connection, and the client would lose our answer. */
const LINGER_MS = 1000;
/** How much of a stream is made in one turn. */
const CHUNK_CHARACTERS = 300;
const MAX_PIECES_IN_A_TURN = 8;

/** One request and its response. */
export class Connection implements PipeHandler {
	readonly #owner: ConnectionOwner;
	readonly #pipe: Pipe;
	readonly #deadline = new Alarm(this.onDeadline, this);
	readonly #nextTurn: PatientAlarm;
	/** Let go once the answer begins, with all that it holds. */
	#parser: HeadParser | undefined = new HeadParser();
	#contentLength = 0;
	#chunked = false;
	#state: "reading" | "waiting" | "answering" | "refusing" | "closed" = "reading";
	#upload: Upload | undefined;
	#bodyLength = 0;
	#stream: Iterator<string> | undefined;
	#slowBody: SlowBody | undefined;
	#unsent: Uint8Array | undefined;
	#ending: Uint8Array | undefined;

	constructor(accepted: TCP, owner: ConnectionOwner, turns = new Turns()) {
		this.#owner = owner;
		this.#nextTurn = new PatientAlarm(turns, this.goOn, this);
		this.#pipe = new Pipe({ from: accepted }, this);
		this.#deadline.set(TIMEOUT_MS);
	}

	/** Answers without reading the rest of the request. */
	refuse(error: HttpError): void {
		this.respond("refusing", error.response);
	}

	onData(bytes: Uint8Array): void {
		try {
			if (this.#state === "reading") this.take(bytes);
			// A client that is still sending a large file reads our answer only afterwards.
			else if (this.#state === "refusing") this.countProgress(bytes.length, LINGER_MS);
		} catch (error) {
			this.refuseFor(error);
		}
	}

	onDrained(): void {
		if (this.#state !== "answering") return;
		if (this.#unsent) this.sendPiece(this.#unsent);
		else if (this.#slowBody) this.fetchPiece(this.#slowBody);
		else if (!this.#stream) this.#pipe.close();
		else this.#nextTurn.set(0);
	}

	onClosed(): void {
		this.#state = "closed";
		this.#deadline.cancel();
		this.#nextTurn.cancel();
		this.endUpload();
		this.#owner.onClosed(this);
	}

	private refuseFor(error: unknown): void {
		if (!(error instanceof HttpError)) this.#owner.onFailure(error);
		this.refuse(error instanceof HttpError ? error : new HttpError(500, "see the board's log"));
	}

	private goOn(): void {
		if (!this.#upload) {
			this.sendChunk();
			return;
		}
		try {
			this.handle(this.#upload);
		} catch (error) {
			this.refuseFor(error);
		}
	}

	private take(bytes: Uint8Array): void {
		const parser = this.#parser as HeadParser;
		const used = parser.push(bytes);
		const { head } = parser;
		if (!head) return;
		if (!this.#upload) {
			this.#contentLength = head.contentLength;
			this.#upload = this.#owner.admit(head);
			if (head.headers.get("expect")?.toLowerCase() === "100-continue") {
				this.#pipe.write(encodeUtf8("HTTP/1.1 100 Continue\r\n\r\n"));
			}
		}
		const piece = bytes.subarray(used, used + head.contentLength - this.#bodyLength);
		if (piece.length > 0) this.#upload?.write(piece);
		this.countProgress(piece.length, TIMEOUT_MS);
		if (!this.#upload || this.#bodyLength < head.contentLength) return;
		// Reading a head has taken half a turn. A change is made at once, in case its client hangs up.
		if (head.method !== "GET" || head.headers.has("upgrade")) {
			this.handle(this.#upload);
			return;
		}
		this.#state = "waiting";
		this.#nextTurn.set(0);
	}

	private handle(upload: Upload): void {
		const response = upload.finish();
		if (response.upgrade) {
			this.#owner.upgrade(this.#pipe, response);
			this.onClosed();
		} else if (response.later) {
			this.#state = "waiting";
			this.#deadline.set(TIMEOUT_MS);
			response.later((answer) => this.respond("answering", answer));
		} else {
			this.respond("answering", response);
		}
	}

	private countProgress(length: number, extension: number): void {
		const before = Math.floor(this.#bodyLength / PROGRESS_BYTES);
		this.#bodyLength += length;
		const isWithinBody = this.#bodyLength <= Math.min(this.#contentLength, MAX_AWAITED_BYTES);
		if (isWithinBody && Math.floor(this.#bodyLength / PROGRESS_BYTES) > before)
			this.#deadline.set(extension);
	}

	private endUpload(): void {
		this.#upload?.close();
		this.#upload = undefined;
	}

	private respond(state: "answering" | "refusing", response: Response): void {
		const { method, isOld } = this.#parser?.head ?? {};
		if (this.#state === "closed") return;
		this.#state = state;
		this.#parser = undefined;
		this.#chunked = (response.stream ?? response.slowBody) !== undefined && !isOld;
		this.endUpload();
		this.#deadline.set(state === "refusing" ? LINGER_MS : TIMEOUT_MS);
		this.#pipe.write(encodeResponseHead(response, this.#chunked));
		if (method !== "HEAD") {
			this.#stream = response.stream;
			this.#slowBody = response.slowBody;
			this.#ending = response.ending;
			if (response.body && state === "answering") this.#unsent = response.body;
			else if (response.body) this.#pipe.write(response.body);
		}
		if (this.#pipe.isDrained) this.onDrained();
	}

	/** A large body goes in pieces, so that a slow client has the whole time for each. */
	private sendPiece(body: Uint8Array): void {
		const isLast = body.length <= PROGRESS_BYTES;
		this.#unsent = isLast ? undefined : body.subarray(PROGRESS_BYTES);
		this.#deadline.set(TIMEOUT_MS);
		this.#pipe.write(isLast ? body : body.subarray(0, PROGRESS_BYTES));
		if (isLast && this.#ending) this.#pipe.write(this.#ending);
		if (this.#pipe.isDrained) this.onDrained();
	}

	private fetchPiece(slowBody: SlowBody): void {
		this.#state = "waiting";
		slowBody((piece) => {
			if (this.#state === "closed") return;
			this.#state = "answering";
			if (piece instanceof Error) return this.breakOff(piece);
			if (!piece) this.#slowBody = undefined;
			this.sendBytes(piece ?? new Uint8Array(0), !piece);
		});
	}

	private sendChunk(): void {
		let text = "";
		try {
			for (
				let pieces = 0;
				pieces < MAX_PIECES_IN_A_TURN && text.length < CHUNK_CHARACTERS;
				pieces++
			) {
				const { done, value } = (this.#stream as Iterator<string>).next();
				if (done) this.#stream = undefined;
				if (done || value === "") break;
				text += value;
			}
		} catch (error) {
			this.breakOff(error);
			return;
		}
		this.sendBytes(encodeUtf8(text), !this.#stream);
	}

	/** Without its last chunk, the client knows that the answer is not whole. */
	private breakOff(error: unknown): void {
		this.#owner.onFailure(error);
		this.#pipe.close();
	}

	private sendBytes(bytes: Uint8Array, isLast: boolean): void {
		this.#deadline.set(TIMEOUT_MS);
		this.#pipe.write(this.#chunked ? chunk(bytes, isLast) : bytes);
		if (this.#pipe.isDrained) this.onDrained();
	}

	private onDeadline(): void {
		if (this.#state !== "reading") this.#pipe.close();
		else this.refuse(new HttpError(408, `a request must arrive within ${TIMEOUT_MS / 1000} s`));
	}
}

function chunk(bytes: Uint8Array, isLast: boolean): Uint8Array {
	const ending = isLast ? "0\r\n\r\n" : "";
	if (bytes.length === 0) return encodeUtf8(ending);
	return concatBytes(
		encodeUtf8(`${bytes.length.toString(16)}\r\n`),
		bytes,
		encodeUtf8(`\r\n${ending}`),
	);
}
