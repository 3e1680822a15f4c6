import TCP from "embedded:io/socket/tcp";
import { concatBytes, decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import Timer from "timer";
import type { FromDesktop, ToDesktop } from "../chips/bridge-messages";

const RETRY_MS = 1000;
const LINE_FEED = 0x0a;
const MAX_BACKLOG = 32;

export interface BridgeOptions {
	readonly port: number;
	onConnected(): void;
	onMessage(message: ToDesktop): void;
}

/** The connection to a running `npm start`. Without one, the board is alone on the air. */
export class Bridge {
	readonly #options: BridgeOptions;
	#socket: TCP | undefined;
	#connected = false;
	#writable = 0;
	#output: Uint8Array[] = [];
	#input: Uint8Array = new Uint8Array(0);

	constructor(options: BridgeOptions) {
		this.#options = options;
		this.#connect();
	}

	/** Whether a message would leave at once. */
	get idle(): boolean {
		return this.#connected && this.#output.length === 0;
	}

	send(message: FromDesktop): void {
		if (!this.#connected || this.#output.length >= MAX_BACKLOG) return;
		this.#output.push(encodeUtf8(`${JSON.stringify(message)}\n`));
		this.#flush();
	}

	#connect(): void {
		this.#socket = new TCP({
			address: "127.0.0.1",
			port: this.#options.port,
			nodelay: true,
			onReadable: (count) => this.#take(new Uint8Array(this.#socket?.read(count) as ArrayBuffer)),
			onWritable: (count) => {
				this.#writable = count;
				const isNew = !this.#connected;
				this.#connected = true;
				if (isNew) this.#options.onConnected();
				this.#flush();
			},
			onError: () => {
				this.#socket?.close();
				this.#connected = false;
				this.#output = [];
				this.#input = new Uint8Array(0);
				Timer.set(() => this.#connect(), RETRY_MS);
			},
		});
	}

	#flush(): void {
		while (this.#output.length > 0 && this.#writable > 0) {
			const piece = this.#output[0].subarray(0, this.#writable);
			this.#output[0] = this.#output[0].subarray(piece.length);
			if (this.#output[0].length === 0) this.#output.shift();
			this.#writable -= piece.length;
			this.#socket?.write(piece);
		}
	}

	#take(bytes: Uint8Array): void {
		let input = concatBytes(this.#input, bytes);
		for (let end = input.indexOf(LINE_FEED); end >= 0; end = input.indexOf(LINE_FEED)) {
			this.#options.onMessage(JSON.parse(decodeUtf8(input.subarray(0, end)) as string));
			input = input.subarray(end + 1);
		}
		this.#input = input;
	}
}
