import { createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";
import type { Station } from "../air/air";
import type { BenchBoard } from "../board";
import {
	type DesktopState,
	type FromDesktop,
	shiftSignal,
	type ToDesktop,
	unpackScreen,
} from "../chips/bridge-messages";
import type { Arrival, Framing, Tuning } from "../chips/lora-signal";
import type { Picture } from "../chips/panel-model";
import type { Bench } from "./bench";
import { type Listening, listenOnLoopback } from "./listen";
import { Refusal } from "./route";

const ID = "desktop";

/** Lets one board at a time in the SDK's desktop simulator join the air and the workbench. */
export async function acceptDesktopBoards(bench: Bench, port: number): Promise<Listening> {
	if (bench.pacer.speed !== 1) throw new Error("it runs in real time, and needs --speed 1");
	const server = createServer({ noDelay: true }, (socket) => new DesktopBoard(bench, socket));
	server.maxConnections = 1;
	return listenOnLoopback(server, port);
}

class DesktopBoard implements BenchBoard, Station {
	readonly id = ID;
	readonly #bench: Bench;
	readonly #socket: Socket;
	#state!: DesktopState;
	#picture: Picture = { width: 128, height: 64, pixels: new Uint8Array(128 * 64) };

	constructor(bench: Bench, socket: Socket) {
		this.#bench = bench;
		this.#socket = socket;
		createInterface({ input: socket })
			.on("error", () => socket.destroy())
			.on("line", (line) => {
				try {
					this.#take(JSON.parse(line));
				} catch {
					socket.destroy();
				}
			});
		socket.on("close", () => this.#leave());
	}

	get model(): string {
		return this.#state.model;
	}

	get role(): string {
		return this.#state.role;
	}

	get password(): string | undefined {
		return this.#state.password;
	}

	get counters(): BenchBoard["counters"] {
		return this.#state.counters;
	}

	get radioFormat(): Tuning & Framing {
		return this.#state.radioFormat;
	}

	picture(): Picture {
		return this.#picture;
	}

	pressButton(ms: number): void {
		this.#send({ buttonMs: ms });
	}

	powerCut(): void {
		throw new Refusal(422, "reload the application in the SDK's simulator to restart this board");
	}

	hear({ signal, rssi }: Arrival): void {
		this.#send({ arrival: { signal: shiftSignal(signal, this.#bench.pacer.unixOffset), rssi } });
	}

	#take(message: FromDesktop): void {
		const { world, pacer } = this.#bench;
		if ("signal" in message) {
			pacer.catchUp();
			world.air.transmit(ID, shiftSignal(message.signal, -pacer.unixOffset));
		} else if ("screen" in message) {
			this.#picture = unpackScreen(message.screen);
		} else {
			if (!this.#state) this.#arrive(message.state);
			this.#state = message.state;
		}
	}

	#arrive({ httpPort }: DesktopState): void {
		const { world, boards } = this.#bench;
		if (!world.network.devices.some(({ board }) => board === ID)) world.registerDevice(ID);
		world.air.join(this);
		boards.push({ board: this, url: `http://127.0.0.1:${Number(httpPort)}` });
	}

	#leave(): void {
		const { world, boards } = this.#bench;
		const index = boards.findIndex(({ board }) => board === this);
		if (index >= 0) boards.splice(index, 1);
		world.air.leave(ID);
	}

	#send(message: ToDesktop): void {
		this.#socket.write(`${JSON.stringify(message)}\n`);
	}
}
