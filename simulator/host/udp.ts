import type { Lan } from "../lan/lan";
import type { EventLoop } from "./event-loop";
import { allowOnly, bytesOf } from "./stand-in";

export type Datagram = ArrayBuffer & { address: string; port: number };

export interface UdpSocket {
	read(): Datagram | undefined;
	write(bytes: Uint8Array, address: string, port: number): void;
	close(): void;
}

export interface UdpOptions {
	port?: number;
	target?: unknown;
	onReadable?(count: number): void;
}

const ROUND_TRIP_MS = 20;
const FIRST_FREE_PORT = 49_152;

/** A board's UDP stack, for one boot. */
export class UdpStack {
	/** Gets every datagram that the firmware sends. */
	onSent: ((bytes: Buffer, address: string, port: number) => void) | undefined;
	/** For tests: no socket can be opened, as when memory is short. */
	refusesSockets = false;
	readonly #loop: EventLoop;
	readonly #hasAddress: () => boolean;
	readonly #lan: () => Lan | undefined;
	readonly #ports = new Map<number, (datagram: Datagram) => void>();

	/** `lan` gives undefined while the board is on no network. */
	constructor(loop: EventLoop, hasAddress: () => boolean, lan: () => Lan | undefined) {
		this.#loop = loop;
		this.#hasAddress = hasAddress;
		this.#lan = lan;
	}

	/** A datagram arrives for one of the board's ports. */
	deliver(toPort: number, bytes: Uint8Array, address: string, port: number): void {
		const datagram = Object.assign(new Uint8Array(bytes).buffer, { address, port });
		this.#loop.post(() => this.#ports.get(toPort)?.(datagram), ROUND_TRIP_MS);
	}

	socketClass(): unknown {
		const stack = this;
		let nextPort = FIRST_FREE_PORT;
		return class UDP implements UdpSocket {
			readonly #port: number;
			readonly #received: Datagram[] = [];

			constructor(options: UdpOptions) {
				allowOnly("UDP", options, ["io", "port", "target", "onReadable"]);
				if (!stack.#hasAddress()) throw new Error("no network");
				if (stack.refusesSockets) throw new Error("no memory");
				this.#port = options.port ?? nextPort++;
				if (stack.#ports.has(this.#port)) throw new Error("bind failed");
				stack.#ports.set(this.#port, (datagram) => {
					options.onReadable?.call(this, this.#received.push(datagram));
				});
			}

			read(): Datagram | undefined {
				return this.#received.shift();
			}

			write(bytes: Uint8Array, address: string, port: number): void {
				if (typeof address !== "string") throw new TypeError("invalid IP address");
				if (!stack.#hasAddress()) throw new Error("UDP send failed");
				stack.onSent?.(bytesOf(bytes), address, port);
				const answer = stack.#lan()?.exchange(address, port, bytesOf(bytes));
				if (answer) stack.deliver(this.#port, answer, address, port);
			}

			/** Joins a multicast group. */
			add(): void {}

			remove(): void {}

			close(): void {
				stack.#ports.delete(this.#port);
			}
		};
	}
}
