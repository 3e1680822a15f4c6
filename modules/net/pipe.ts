import Listener from "embedded:io/socket/listener";
import TCP from "embedded:io/socket/tcp";
import { SecureSocket, type Security } from "./secure-socket";

export interface PipeHandler {
	onData(bytes: Uint8Array): void;
	/** The far end has taken something, and all that was written has gone to the network. */
	onDrained(): void;
	onClosed(): void;
}

type FarEnd = { from: TCP } | ({ address: string; port: number } & Partial<Security>);

const READ_BYTES = 1024;

// All sockets share these, where closures would take RAM for each.
function onReadable(this: { target: Pipe }, count: number): void {
	this.target.read(count);
}

function onWritable(this: { target: Pipe }, room: number): void {
	this.target.resume(room);
}

function onError(this: { target: Pipe }): void {
	this.target.close();
}

/** A connection that takes writes of any size, with TLS if it is given `trust`. Its handler can be changed. */
export class Pipe {
	handler: PipeHandler;
	/** Set whenever the far end acknowledges something. */
	acknowledged = false;
	readonly #socket: TCP | SecureSocket;
	readonly #output: Uint8Array[] = [];
	#writable = 0;
	#closed = false;

	constructor(farEnd: FarEnd, handler: PipeHandler) {
		const Socket = "trust" in farEnd ? SecureSocket : TCP;
		this.handler = handler;
		this.#socket = new Socket({
			...farEnd,
			target: this,
			onReadable,
			onWritable,
			onError,
		} as never);
	}

	/** These two are for the socket's callbacks. */
	read(count: number): void {
		for (let left = count; left > 0 && !this.#closed; left -= READ_BYTES) {
			const buffer = this.#socket.read(Math.min(left, READ_BYTES)) as ArrayBuffer | undefined;
			if (buffer) this.handler.onData(new Uint8Array(buffer));
		}
	}

	resume(room: number): void {
		this.#writable = room;
		this.acknowledged = true;
		this.flush();
		if (this.isDrained && !this.#closed) this.handler.onDrained();
	}

	get isDrained(): boolean {
		return this.#output.length === 0;
	}

	/** Bytes that would leave at once. */
	get room(): number {
		return this.isDrained && !this.#closed ? this.#writable : 0;
	}

	/** What does not leave at once is kept, not copied. */
	write(bytes: Uint8Array): void {
		if (this.#closed || bytes.length === 0) return;
		this.#output.push(bytes);
		this.flush();
	}

	close(): void {
		if (this.#closed) return;
		this.#closed = true;
		this.#output.length = 0;
		this.#socket.close();
		this.handler.onClosed();
	}

	private flush(): void {
		const output = this.#output;
		while (output.length > 0 && this.#writable > 0) {
			const first = output[0];
			const piece = first.length > this.#writable ? first.subarray(0, this.#writable) : first;
			if (piece === first) output.shift();
			else output[0] = first.subarray(piece.length);
			this.#writable -= piece.length;
			try {
				this.#socket.write(piece);
			} catch {
				this.close();
			}
		}
	}
}

/** `accept` returns false to have the connection closed. */
export function listen(port: number, accept: (socket: TCP) => boolean): { close(): void } {
	const listener: Listener = new Listener({
		port,
		onReadable: (count: number) => {
			// Not until there is none: the SDK's own listener leaks a socket with each empty read.
			for (let left = count; left > 0; left--) {
				const socket = listener.read() as TCP;
				let taken = false;
				try {
					taken = accept(socket);
				} catch {
					// The client was gone before its socket could be taken over.
				}
				if (!taken) socket.close();
			}
		},
	});
	// The typings leave out `close`.
	return listener as unknown as { close(): void };
}
