import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import {
	type AsyncI2cBus,
	type DigitalPin,
	type I2cOptions,
	openOutput,
	type PinOptions,
} from "signalbox/system/io";
import { PagedScreen } from "./paged-screen";
import { takeChangedRun } from "./pixels";

export interface SSD1306Options {
	readonly i2c: I2cOptions;
	readonly reset?: PinOptions;
	/** The panel shows the picture. */
	onReady?(): void;
	/** The panel does not answer. Drawing goes on, and the driver tries again by itself. */
	onError?(error: Error): void;
}

const WIDTH = 128;
const HEIGHT = 64;
const ADDRESS = 0x3c;
const I2C_HZ = 400_000;
/** Long enough for a switched supply to settle; the chip itself needs 3 µs (data sheet 8.9). */
const RESET_MS = 20;
const RETRY_MS = 5000;

// Control bytes (8.1.5.2).
const COMMANDS_FOLLOW = 0x00;
const ONE_COMMAND = 0x80;
const DATA_FOLLOWS = 0x40;

// Commands (9).
const SET_PAGE = 0xb0;
const SET_COLUMN_LOW = 0x00;
const SET_COLUMN_HIGH = 0x10;
const DISPLAY_ON = 0xaf;

// Panels without a reset line keep their state over a reboot, so this sets all of it.
// biome-ignore format: a command to a line
const SET_UP = Object.freeze([
	0xae, // display off
	0x2e, // stop scrolling
	0xd5, 0x80, // default clock
	0xa8, HEIGHT - 1, // multiplex ratio
	0xd3, 0x00, // no vertical offset
	0x40, // start at row 0
	0x8d, 0x14, // charge pump on
	0x20, 0x02, // page addressing
	0xa1, // column 0 on the left, as these modules are mounted
	0xc8, // row 0 at the top
	0xda, 0x12, // alternating row wiring
	0x81, 0x7f, // contrast
	0xd9, 0xf1, // pre-charge for the internal pump
	0xdb, 0x20, // deselect level
	0xa4, // show the RAM
	0xa6, // not inverted
]);

/** Three commands and a control byte lead each run of pixels. */
const RUN_HEADER_LENGTH = 7;
/** With the address, a new run costs this many bytes: shorter gaps are cheaper to send. */
const MAX_GAP = RUN_HEADER_LENGTH + 1;

/** A 128×64 SSD1306 on I²C. It sends only the bytes that changed, and never waits for the bus. */
export class SSD1306 extends PagedScreen {
	readonly #options: SSD1306Options;
	readonly #bus: AsyncI2cBus;
	readonly #reset: DigitalPin | undefined;
	readonly #alarm = new Alarm(() => this.#onAlarm());
	/** What the panel's RAM holds once the writes under way are done. */
	readonly #shown = new Uint8Array(this.frame.length);
	readonly #run = new Uint8Array(RUN_HEADER_LENGTH + WIDTH);
	#state: "resetting" | "off" | "probing" | "filling" | "on" | "closed" = "resetting";
	#writesUnderWay = 0;
	#framePending = false;

	constructor(options: SSD1306Options) {
		super(WIDTH, HEIGHT);
		this.#options = options;
		const { io, ...pins } = options.i2c;
		try {
			this.#reset = options.reset && openOutput(options.reset, 0);
			this.#bus = new io.Async({ ...pins, hz: I2C_HZ, address: ADDRESS });
		} catch (error) {
			this.close();
			throw error;
		}
		this.#run.set([ONE_COMMAND, 0, ONE_COMMAND, 0, ONE_COMMAND, 0, DATA_FOLLOWS]);
		this.#alarm.set(RESET_MS);
	}

	close(): void {
		this.#state = "closed";
		this.stop();
		this.#alarm.cancel();
		this.#bus?.close();
		this.#reset?.close();
	}

	/** Pictures drawn while the bus is busy are dropped, all but the latest. */
	protected present(): void {
		if (this.#state === "on" && this.#writesUnderWay === 0) this.#sendChanges();
		else this.#framePending = true;
	}

	#onAlarm(): void {
		if (this.#state === "resetting") {
			this.#reset?.write(1);
			this.#state = "off";
			this.#alarm.set(RESET_MS);
		} else {
			this.#state = "probing";
			this.#write(Uint8Array.of(COMMANDS_FOLLOW, ...SET_UP));
		}
	}

	#sendChanges(): void {
		this.#framePending = false;
		let run = takeChangedRun(this.frame, this.#shown, WIDTH, 0, MAX_GAP);
		while (run !== 0) {
			const end = run & 0xffff;
			this.#sendRun(run >> 16, end);
			run = takeChangedRun(this.frame, this.#shown, WIDTH, end, MAX_GAP);
		}
	}

	#sendRun(start: number, end: number): void {
		const run = this.#run;
		const column = start % WIDTH;
		run[1] = SET_PAGE | (start / WIDTH);
		run[3] = SET_COLUMN_LOW | (column & 0x0f);
		run[5] = SET_COLUMN_HIGH | (column >> 4);
		run.set(this.#shown.subarray(start, end), RUN_HEADER_LENGTH);
		this.#write(run.subarray(0, RUN_HEADER_LENGTH + end - start));
	}

	/** The RAM is random after power-up, so all of it is written before the panel lights. */
	#fillAndLight(): void {
		this.#state = "filling";
		this.#shown.set(this.frame);
		for (let start = 0; start < this.frame.length; start += WIDTH) {
			this.#sendRun(start, start + WIDTH);
		}
		this.#write(Uint8Array.of(COMMANDS_FOLLOW, DISPLAY_ON));
	}

	#write(bytes: Uint8Array): void {
		try {
			this.#bus.write(bytes, this.#onWritten);
			this.#writesUnderWay++;
		} catch (error) {
			this.#fail(`writing to the SSD1306 failed: ${describeError(error)}`);
		}
	}

	readonly #onWritten = (error: Error | null): void => {
		this.#writesUnderWay--;
		if (error) this.#fail("no SSD1306 answers on I²C at address 0x3c");
		if (this.#writesUnderWay > 0) return;
		if (this.#state === "probing") {
			this.#fillAndLight();
			return;
		}
		if (this.#state === "filling") {
			this.#state = "on";
			this.#options.onReady?.();
		}
		if (this.#state === "on" && this.#framePending) this.#sendChanges();
	};

	#fail(reason: string): void {
		if (this.#state === "off" || this.#state === "closed") return;
		this.#state = "off";
		this.#alarm.set(RETRY_MS);
		this.#options.onError?.(new Error(reason));
	}
}
