// An SDHC card on SPI, whose sectors are those of an image. By the SD Association's Physical Layer
// Simplified Specification: chapter 7 for the protocol, and chapter 5 for the registers.

import type { Violation } from "../chips/scheduler";

const SECTOR_BYTES = 512;
const COMMAND_BYTES = 6;
const IDLE_LINE = 0xff;
// The bits of the response R1 (7.3.2.1).
const [IDLE, ILLEGAL, BAD_CRC, BAD_PARAMETER] = [0x01, 0x04, 0x08, 0x40];
// Tokens (7.3.3).
const [START_BLOCK, START_OF_MANY, STOP_WRITING, ACCEPTED] = [0xfe, 0xfc, 0xfd, 0x05];
/** An application command is told from the ordinary one of its number by adding this. */
const APP = 100;
const POLLS_UNTIL_READY = 3;
/** Those that a card takes before it is ready. */
const AT_START = [0, 8, 55, 58, 59, APP + 41];

function crc(bytes: readonly number[], width: number, polynomial: number): number {
	let sum = 0;
	for (const byte of bytes) {
		for (let bit = 7; bit >= 0; bit--) {
			const feedback = ((sum >> (width - 1)) ^ (byte >> bit)) & 1;
			sum = ((sum << 1) ^ (feedback * polynomial)) & ((1 << width) - 1);
		}
	}
	return sum;
}

const crc7 = (bytes: readonly number[]): number => (crc(bytes, 7, 0x09) << 1) | 1;
const crc16 = (bytes: readonly number[]): number => crc(bytes, 16, 0x1021);

function dataBlock(bytes: readonly number[]): number[] {
	const sum = crc16(bytes);
	return [IDLE_LINE, START_BLOCK, ...bytes, sum >> 8, sum & 0xff];
}

export class SdCard {
	/** How long it is busy after each sector. The specification allows 250 ms. */
	writeMs = 1;
	readonly image: Uint8Array;
	readonly #now: () => number;
	readonly #violation: Violation;
	#state: "sd-mode" | "idle" | "ready" = "sd-mode";
	#polls = 0;
	#isAppCommand = false;
	#command: number[] = [];
	#answer: number[] = [];
	#busyUntil = 0;
	#readingAt: number | undefined;
	#writing: { sector: number; token: number; bytes?: number[] } | undefined;

	constructor(image: Uint8Array, now: () => number, violation: Violation) {
		this.image = image;
		this.#now = now;
		this.#violation = violation;
	}

	/** It has been pulled, or the board's power has failed. */
	losePower(): void {
		this.#state = "sd-mode";
		this.#readingAt = undefined;
		this.#writing = undefined;
		this.deselect();
	}

	deselect(): void {
		this.#command = [];
		this.#answer = [];
	}

	/** One byte each way, while it is selected. */
	exchange(byte: number): number {
		if (this.#answer.length === 0 && this.#readingAt !== undefined)
			this.#answer = this.#sectorBlock(this.#readingAt++);
		const isBusy = this.#now() < this.#busyUntil;
		const out = this.#answer.shift() ?? (isBusy ? 0 : IDLE_LINE);
		if (isBusy && byte !== IDLE_LINE) this.#violation("the card was spoken to while it was busy");
		if (this.#writing) this.#takeData(byte);
		else if (this.#command.length > 0 || byte >> 6 === 1) this.#takeCommand(byte);
		return out;
	}

	#takeCommand(byte: number): void {
		if (this.#command.push(byte) < COMMAND_BYTES) return;
		const command = this.#command;
		const index = (command[0] & 0x3f) + (this.#isAppCommand ? APP : 0);
		this.#command = [];
		this.#isAppCommand = false;
		if (this.#state === "sd-mode" && index !== 0) return;
		const isWhole = crc7(command.slice(0, -1)) === command[5];
		const isAllowed = this.#state === "ready" || AT_START.includes(index);
		let answer = [isWhole ? ILLEGAL : BAD_CRC];
		if (isWhole && isAllowed) answer = this.#obey(index, Buffer.from(command).readUInt32BE(1));
		if (this.#state === "idle") answer[0] |= IDLE;
		this.#answer = [IDLE_LINE, ...answer];
	}

	/** Gives R1, and what follows it. */
	#obey(index: number, argument: number): number[] {
		const isInside = (argument + 1) * SECTOR_BYTES <= this.image.length;
		if ([17, 18, 24, 25].includes(index) && !isInside) return [BAD_PARAMETER];
		switch (index) {
			case 0:
				this.losePower();
				this.#state = "idle";
				this.#polls = 0;
				return [0];
			case 8:
				return [0, 0, 0, (argument >> 8) & 0x0f, argument & 0xff];
			case 9:
				return [0, ...dataBlock(this.#specificData())];
			case 10:
				return [0, ...dataBlock(withCrc7([...Buffer.from("\0SBMODEL\x10\0\0\0\0\0\0")]))];
			case 12:
				this.#readingAt = undefined;
				return [0];
			case 13:
				return [0, 0];
			case 16:
				return [argument === SECTOR_BYTES ? 0 : BAD_PARAMETER];
			case 17:
				return [0, ...this.#sectorBlock(argument)];
			case 18:
				this.#readingAt = argument;
				return [0];
			case 24:
			case 25:
				this.#writing = { sector: argument, token: index === 24 ? START_BLOCK : START_OF_MANY };
				return [0];
			case 55:
				this.#isAppCommand = true;
				return [0];
			case 58:
				return [0, this.#state === "ready" ? 0xc0 : 0, 0xff, 0x80, 0];
			case 59:
				return [0];
			case APP + 13:
				return [0, 0, ...dataBlock(new Array(64).fill(0))];
			case APP + 41:
				if (++this.#polls >= POLLS_UNTIL_READY) this.#state = "ready";
				return [0];
			case APP + 51:
				return [0, ...dataBlock([0x02, 0x35, 0x80, 0, 0, 0, 0, 0])];
			default:
				return [ILLEGAL];
		}
	}

	#takeData(byte: number): void {
		const writing = this.#writing;
		if (!writing?.bytes) {
			if (writing && byte === writing.token) writing.bytes = [];
			else if (byte === STOP_WRITING) this.#writing = undefined;
			return;
		}
		if (writing.bytes.push(byte) < SECTOR_BYTES + 2) return;
		if (crc16(writing.bytes) !== 0) this.#violation("a sector came with a wrong CRC");
		this.image.set(writing.bytes.slice(0, SECTOR_BYTES), SECTOR_BYTES * writing.sector++);
		writing.bytes = undefined;
		if (writing.token === START_BLOCK) this.#writing = undefined;
		this.#answer = [ACCEPTED];
		this.#busyUntil = this.#now() + this.writeMs;
	}

	#sectorBlock(sector: number): number[] {
		return dataBlock([...this.image.subarray(SECTOR_BYTES * sector, SECTOR_BYTES * (sector + 1))]);
	}

	/** The register CSD in its version 2.0, which counts the size in 512 KB, less one (5.3.3). */
	#specificData(): number[] {
		const size = this.image.length / (512 * 1024) - 1;
		const head = [0x40, 0x0e, 0x00, 0x32, 0x5b, 0x59, 0x00];
		return withCrc7([
			...head,
			size >> 16,
			(size >> 8) & 0xff,
			size & 0xff,
			0x7f,
			0x80,
			0x0a,
			0x40,
			0,
		]);
	}
}

function withCrc7(bytes: readonly number[]): number[] {
	return [...bytes, crc7(bytes)];
}
