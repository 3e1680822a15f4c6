// The stand-in for the SDK's MQTT client.
import mqttPacket, { type Packet } from "mqtt-packet";
import type { Cancel } from "../chips/scheduler";
import type { EventLoop } from "./event-loop";
import type { DnsOption } from "./name-clients";
import { bytesOf } from "./stand-in";
import type { Callbacks, TcpSocket } from "./tcp";

interface ClientOptions {
	readonly host: string;
	readonly port: number;
	readonly dns: DnsOption;
	readonly socket: { io: new (options: object) => TcpSocket };
}

interface MqttOptions extends ClientOptions {
	readonly id: string;
	readonly user?: string;
	readonly password?: string;
	/** Milliseconds. */
	readonly keepAlive: number;
	readonly will?: { topic: string; message: string; retain: boolean };
	onControl(message: { operation: number; id?: number }): void;
	onWritable(room: number): void;
	onReadable(count: number, part: { topic: string; more: boolean }): void;
	onError(): void;
}

interface MqttWrite {
	readonly topic: string;
	readonly retain: boolean;
	readonly QoS: 0 | 1;
	readonly id: number;
	readonly items?: readonly { topic: string }[];
}

const OPERATIONS: Readonly<Record<string, number>> = { connack: 2, puback: 4, suback: 9 };
/** What the SDK's client keeps back of the socket's room for a packet's header. */
const MQTT_OVERHEAD = 8;

/** The firmware resolves names first, so the answer comes at once. */
function dial({ host, port, dns, socket }: ClientOptions, callbacks: Callbacks): TcpSocket {
	let address: string | undefined;
	const onResolved = (_: string, found: string): void => {
		address = found;
	};
	new dns.io(dns).resolve({ host, onResolved });
	if (!address) throw new Error("the stand-in needs a host that is already resolved");
	return new socket.io({ address, port, ...callbacks });
}

export function mqttClass(loop: EventLoop): unknown {
	return class MQTTClient {
		readonly #options: MqttOptions;
		readonly #socket: TcpSocket;
		#state: "dialling" | "greeting" | "online" | "closed" = "dialling";
		#room = 0;
		#heardAt = loop.now;
		#unread: Buffer = Buffer.alloc(0);
		#cancel: Cancel | undefined;

		constructor(options: MqttOptions) {
			const parser = mqttPacket.parser().on("packet", (packet) => this.#take(packet));
			this.#options = options;
			this.#socket = dial(options, {
				onWritable: (room) => {
					this.#room = room;
					if (this.#state === "dialling") this.#greet();
					if (this.#state === "online") options.onWritable(room - MQTT_OVERHEAD);
				},
				onReadable: () => parser.parse(Buffer.from(this.#socket.read() as ArrayBuffer)),
				onError: () => this.#fail(),
			});
		}

		write(payload: Uint8Array | null, { items, id, topic, retain, QoS }: MqttWrite): number {
			if (this.#state !== "online") throw new Error("invalid state");
			const subscriptions = items?.map((item) => ({ topic: item.topic, qos: 0 as const }));
			if (subscriptions) this.#send({ cmd: "subscribe", messageId: id, subscriptions });
			else {
				const message = { topic, retain, payload: bytesOf(payload as Uint8Array), dup: false };
				this.#send({ cmd: "publish", ...message, qos: QoS, messageId: id });
			}
			return Math.max(0, this.#room - MQTT_OVERHEAD);
		}

		read(count: number): ArrayBuffer {
			const bytes = new Uint8Array(this.#unread.subarray(0, count));
			this.#unread = this.#unread.subarray(count);
			return bytes.buffer;
		}

		close(): void {
			this.#state = "closed";
			this.#cancel?.();
			this.#socket.close();
		}

		#greet(): void {
			const { id, user, password, keepAlive, will } = this.#options;
			this.#state = "greeting";
			this.#send({
				cmd: "connect",
				clientId: id,
				clean: true,
				keepalive: keepAlive / 1000,
				username: user,
				password: password ? Buffer.from(password) : undefined,
				will: will && {
					topic: will.topic,
					payload: Buffer.from(will.message),
					retain: will.retain,
				},
			});
		}

		#send(packet: Packet): void {
			this.#room = this.#socket.write(mqttPacket.generate(packet));
		}

		#take(packet: Packet): void {
			const { onControl, onWritable, onReadable } = this.#options;
			if (this.#state === "closed") return;
			this.#heardAt = loop.now;
			if (packet.cmd === "connack" && packet.returnCode !== 0) {
				this.#fail();
			} else if (packet.cmd === "connack") {
				this.#state = "online";
				this.#keepAlive();
				onControl({ operation: OPERATIONS.connack });
				onWritable(this.#room - MQTT_OVERHEAD);
			} else if (packet.cmd === "publish") {
				this.#unread = packet.payload as Buffer;
				onReadable(this.#unread.length, { topic: packet.topic, more: false });
			} else if (packet.cmd in OPERATIONS) {
				onControl({ operation: OPERATIONS[packet.cmd], id: packet.messageId });
			}
		}

		#keepAlive(): void {
			const { keepAlive } = this.#options;
			this.#cancel = loop.post(() => {
				if (loop.now - this.#heardAt > 1.5 * keepAlive) return this.#fail();
				this.#keepAlive();
				try {
					this.#send({ cmd: "pingreq" });
				} catch {
					// The socket is full, or its error is on the way.
				}
			}, keepAlive / 2);
		}

		#fail(): void {
			this.close();
			this.#options.onError();
		}
	};
}
