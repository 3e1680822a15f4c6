// Stand-ins for the SDK's DNS resolver, NTP client and DNS-SD.
import dnsPacket from "dns-packet";
import type { Cancel } from "../chips/scheduler";
import type { EventLoop } from "./event-loop";
import type { UdpOptions, UdpSocket } from "./udp";
import type { NetModule } from "./wifi";

interface SocketOption {
	readonly io: new (options: UdpOptions) => UdpSocket;
}

export interface Query {
	readonly host: string;
	onResolved(host: string, address: string): void;
	onError?(): void;
}

export interface DnsOption {
	readonly io: new (options: object) => { resolve(query: Query): void };
}

const RESOLVER_GIVES_UP_MS = 5000;
const NTP_GIVES_UP_MS = 10_000;
const PROBE_MS = 750;
const NTP_EPOCH_SECONDS = 2_208_988_800;

export function nameClients(loop: EventLoop, net: NetModule): Record<string, unknown> {
	/** One question, and its answer or its time-out. */
	class Asker {
		#socket: UdpSocket | undefined;
		#cancel: Cancel | undefined;

		protected later(callback: () => void, ms: number): void {
			this.#cancel = loop.post(callback, ms);
		}

		protected open({ io }: SocketOption, onAnswer: (answer: Buffer) => void): UdpSocket {
			const socket: UdpSocket = new io({
				onReadable: () => {
					this.#cancel?.();
					onAnswer(Buffer.from(socket.read() as ArrayBuffer));
				},
			});
			this.#socket = socket;
			return socket;
		}

		close(): void {
			this.#cancel?.();
			this.#socket?.close();
		}
	}

	class Resolver extends Asker {
		readonly #servers: readonly string[];
		readonly #socket: SocketOption;

		constructor({ servers, socket }: { servers: string[]; socket: SocketOption }) {
			super();
			this.#servers = servers.slice();
			this.#socket = socket;
		}

		resolve({ host: name, onResolved, onError }: Query): void {
			const host = name === "localhost" ? "127.0.0.1" : name;
			if (/^\d+(?:\.\d+){3}$/.test(host)) {
				this.later(() => onResolved(host, host), 0);
				return;
			}
			const onAnswer = (bytes: Buffer): void => {
				const answer = dnsPacket.decode(bytes).answers?.[0];
				if (answer?.type === "A") onResolved(host, answer.data);
				else onError?.();
			};
			const query = dnsPacket.encode({ id: 1, questions: [{ type: "A", name: host }] });
			const server = host.endsWith(".local") ? "224.0.0.251" : this.#servers[0];
			try {
				this.open(this.#socket, onAnswer).write(query, server, 53);
			} catch {
				// The SDK's resolver takes a question that it cannot send for one without an answer.
			}
			this.later(() => onError?.(), RESOLVER_GIVES_UP_MS);
		}
	}

	class NTP extends Asker {
		readonly #options: { servers: string[]; socket: SocketOption; dns: DnsOption };

		constructor(options: { servers: string[]; socket: SocketOption; dns: DnsOption }) {
			super();
			this.#options = options;
		}

		getTime(callback: (error: Error | null, time?: number) => void): void {
			const { servers, socket, dns } = this.#options;
			const udp = this.open(socket, (answer) =>
				callback(null, 1000 * (answer.readUInt32BE(40) - NTP_EPOCH_SECONDS)),
			);
			const onResolved = (_: string, address: string): void =>
				udp.write(Buffer.alloc(48).fill(0x23, 0, 1), address, 123);
			new dns.io(dns).resolve({ host: servers[0], onResolved });
			this.later(() => callback(new Error()), NTP_GIVES_UP_MS);
		}
	}

	class DNSSD extends Asker {
		readonly #socket: UdpSocket;

		constructor({ socket }: { socket: SocketOption }) {
			super();
			this.#socket = this.open(socket, () => {});
		}

		claim({ onReady }: { onReady(): void }): void {
			this.later(() => {
				// The SDK's asks without saying for which side, and builds a packet of whatever comes.
				if (!net.get("IP")) throw new TypeError("cannot coerce undefined to object");
				onReady();
			}, PROBE_MS);
		}

		advertise({
			host,
			serviceType,
			port,
		}: {
			host: string;
			serviceType: string;
			port: number;
		}): void {
			const answer = {
				type: "SRV" as const,
				name: `${host}.${serviceType}.local`,
				data: { target: `${host}.local`, port },
			};
			this.#socket.write(
				dnsPacket.encode({ type: "response", answers: [answer] }),
				"224.0.0.251",
				5353,
			);
		}
	}

	return {
		"embedded:network/dns/resolver/udp": Resolver,
		"embedded:network/dnssd": DNSSD,
		"embedded:network/ntp/client": NTP,
	};
}
