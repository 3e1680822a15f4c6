// The simulator's end of the link to native/bridge.c, which has the same two lists.

import { type ChildProcess, spawn } from "node:child_process";
import type { Duplex } from "node:stream";
import { BRIDGE_PROGRAM, findEmulator } from "./programs";

const EVENTS = [
	"tick",
	"reset",
	"pinLevel",
	"pinRead",
	"inputRoute",
	"outputRoute",
	"spiByte",
	"i2cStart",
	"i2cWrite",
	"i2cRead",
	"i2cStop",
	"consoleByte",
	"wifiFrame",
	"rtcWrite",
	"padWrite",
	"portByte",
	"portLine",
	"sample",
	"turn",
] as const;

const ORDERS = [
	"continue",
	"setPin",
	"setAnalog",
	"uartBytes",
	"wifiFrame",
	"wifiSent",
	"sleep",
	"wake",
	"runAlone",
	"jamSpi",
	"powerOff",
	"pause",
	"resume",
	"sample",
] as const;

/** Something that the emulated chip did. `unit` is the pin, bus, channel or register. */
export interface ChipEvent {
	readonly kind: (typeof EVENTS)[number];
	readonly unit: number;
	readonly value: number;
	readonly bytes: Buffer;
	/** Milliseconds since the emulator started. */
	readonly time: number;
}

/** Has the emulator do something, before it next goes on. */
export type GiveOrder = (
	kind: (typeof ORDERS)[number],
	unit?: number,
	value?: number,
	bytes?: Uint8Array,
) => void;

export interface LinkHandler {
	/** What it returns is the answer, for an event that has one. */
	onEvent(event: ChipEvent): number | undefined;
	/** The emulator stands still until `resume` is called with the time of its next tick. */
	onWaiting(resume: (nextTick: number) => void): void;
	onExit(output: string): void;
}

const HEADER_BYTES = 16;
const WANTS_ANSWER = 0x80;
/** Each instruction takes 2⁴ ns, which is about the chip's speed with the misses of its cache. */
const SPEED = "shift=4,sleep=off";
const DOWNLOAD_STRAPS = "driver=esp32.gpio,property=strap_mode,value=0x0f";

/** One run of the emulator, from power on to power off. */
export class Link {
	readonly #child: ChildProcess;
	readonly #socket: Duplex;
	readonly #handler: LinkHandler;
	#orders: Uint8Array[] = [];
	#unread: Buffer = Buffer.alloc(0);

	constructor(flashFile: string, isForFlashing: boolean, handler: LinkHandler) {
		const options = [
			["-M", "esp32-picsimlab", "-L", findEmulator().romFolder, "-icount", SPEED],
			["-nodefaults", "-display", "none"],
			// A port without a file sends nothing. These are the console and the accessory.
			["-serial", "file:/dev/null", "-serial", "file:/dev/null"],
			["-drive", `file=${flashFile},if=mtd,format=raw,cache=unsafe`],
			isForFlashing ? ["-global", DOWNLOAD_STRAPS] : [],
			["-net", "nic,model=esp32_wifi"],
		].flat();
		// It needs no network at all: its Wi-Fi frames come over the link.
		this.#child = spawn("unshare", ["--net", BRIDGE_PROGRAM, ...options], {
			stdio: ["ignore", "ignore", "pipe", "pipe"],
		});
		this.#socket = this.#child.stdio[3] as Duplex;
		this.#handler = handler;
		let output = "";
		this.#child.stderr?.on("data", (text) => {
			output = (output + text).slice(-2000);
		});
		this.#child.on("close", (code, signal) => handler.onExit(`${signal ?? code} ${output}`));
		this.#socket.on("data", (bytes) => this.#take(bytes));
		// The exit that follows says more.
		this.#socket.on("error", () => {});
	}

	readonly order: GiveOrder = (kind, unit = 0, value = 0, bytes = new Uint8Array(0)) => {
		this.#orders.push(header(ORDERS.indexOf(kind), unit, value, bytes.length), bytes);
	};

	#take(bytes: Buffer): void {
		let unread = this.#unread.length > 0 ? Buffer.concat([this.#unread, bytes]) : bytes;
		while (unread.length >= HEADER_BYTES) {
			const end = HEADER_BYTES + unread.readUInt16LE(2);
			if (unread.length < end) break;
			const answer = this.#handler.onEvent({
				kind: EVENTS[unread[0] & ~WANTS_ANSWER],
				unit: unread[1],
				value: unread.readUInt32LE(4),
				time: unread.readDoubleLE(8),
				bytes: unread.subarray(HEADER_BYTES, end),
			});
			if (unread[0] & WANTS_ANSWER)
				this.#handler.onWaiting((nextTick) => this.#resume(answer ?? 0, nextTick));
			unread = unread.subarray(end);
		}
		this.#unread = unread;
	}

	#resume(answer: number, nextTick: number): void {
		const last = header(ORDERS.indexOf("continue"), 0, answer, 0);
		last.writeDoubleLE(nextTick, 8);
		this.#socket.write(this.#orders.length > 0 ? Buffer.concat([...this.#orders, last]) : last);
		this.#orders = [];
	}
}

function header(kind: number, unit: number, value: number, length: number): Buffer {
	const bytes = Buffer.alloc(HEADER_BYTES);
	bytes.set([kind, unit]);
	bytes.writeUInt16LE(length, 2);
	bytes.writeUInt32LE(value >>> 0, 4);
	return bytes;
}
