import type { Pipe, PipeHandler } from "signalbox/net/pipe";
import { concatBytes, decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { digestOf } from "signalbox/system/digest";
import {
	CloseCode,
	FINAL,
	FrameParser,
	LENGTH_FOLLOWS,
	MAX_SHORT_LENGTH,
	Opcode,
} from "./frame-parser";
import { HttpError, type RequestHead, type Response, type WebSocketHandler } from "./http";

export type { WebSocketHandler };

/** RFC 6455, 1.3. */
const HANDSHAKE_GUID = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
/** A client whose network has taken nothing for this long is gone. */
const PING_MS = 30_000;
/** With less room than this, the client is behind. The desktop's sockets have 1,536 in all. */
const MIN_ROOM = 1024;

/** The answer that turns a request into a WebSocket. */
export function acceptWebSocket(
	{ headers }: RequestHead,
	upgrade: (socket: WebSocket) => WebSocketHandler,
): Response {
	const key = headers.get("sec-websocket-key");
	if (
		headers.get("upgrade")?.toLowerCase() !== "websocket" ||
		headers.get("sec-websocket-version") !== "13" ||
		!key
	) {
		throw new HttpError(426, "this route is a WebSocket", {
			Upgrade: "websocket",
			"Sec-WebSocket-Version": "13",
		});
	}
	const accept = digestOf("SHA1", encodeUtf8(key + HANDSHAKE_GUID)).toBase64();
	return {
		status: 101,
		headers: { Upgrade: "websocket", Connection: "Upgrade", "Sec-WebSocket-Accept": accept },
		upgrade,
	};
}

/** The server's end. It holds one unsent message at most. */
export class WebSocket implements PipeHandler {
	readonly #pipe: Pipe;
	readonly #onGone: () => void;
	readonly #parser = new FrameParser((opcode, payload) => this.onFrame(opcode, payload));
	readonly #ping = new Alarm(this.checkClient, this);
	#handler: WebSocketHandler | undefined;
	#closed = false;

	constructor(pipe: Pipe, onGone: () => void) {
		this.#pipe = pipe;
		this.#onGone = onGone;
		pipe.handler = this;
		this.#ping.set(PING_MS);
	}

	get isReady(): boolean {
		return this.#pipe.room >= MIN_ROOM;
	}

	start(handler: WebSocketHandler | undefined): void {
		this.#handler = handler;
		if (this.#closed) handler?.onClosed();
	}

	/** Returns false, and sends nothing, while the client is behind. */
	send(message: Uint8Array | string): boolean {
		if (!this.isReady) return false;
		if (typeof message === "string") this.write(Opcode.text, encodeUtf8(message));
		else this.write(Opcode.binary, message);
		return true;
	}

	close(code: number = CloseCode.normal): void {
		if (this.#pipe.isDrained) this.write(Opcode.close, Uint8Array.of(code >> 8, code));
		this.#pipe.close();
	}

	onData(bytes: Uint8Array): void {
		const code = this.#parser.push(bytes);
		if (code) this.close(code);
	}

	onDrained(): void {
		this.#handler?.onDrained?.();
	}

	onClosed(): void {
		this.#closed = true;
		this.#ping.cancel();
		this.#onGone();
		this.#handler?.onClosed();
	}

	private onFrame(opcode: number, payload: Uint8Array): void {
		if (this.#closed || opcode === Opcode.pong) return;
		if (opcode === Opcode.close) this.close();
		else if (opcode === Opcode.text && decodeUtf8(payload) === undefined)
			this.close(CloseCode.badText);
		else if (opcode !== Opcode.ping) this.#handler?.onMessage?.(payload);
		else if (this.#pipe.isDrained) this.write(Opcode.pong, payload);
	}

	private write(opcode: number, payload: Uint8Array): void {
		const { length } = payload;
		const size = length > MAX_SHORT_LENGTH ? [LENGTH_FOLLOWS, length >> 8, length] : [length];
		this.#pipe.write(concatBytes(Uint8Array.of(FINAL | opcode, ...size), payload));
	}

	private checkClient(): void {
		if (!this.#pipe.acknowledged) {
			this.#pipe.close();
			return;
		}
		this.#pipe.acknowledged = false;
		this.#ping.set(PING_MS);
		if (this.#pipe.isDrained) this.write(Opcode.ping, new Uint8Array(0));
	}
}
