import type { Circuit } from "./circuit";
import { entriesOf, freeBytes, type MemoryCard, writeFile } from "./memory-card";

const [MOUNT, SPACE, SIZE, READ, WRITE, LIST] = [0, 1, 2, 3, 4, 5];
const [NO_ANSWER, NOT_FAT, FULL, NO_SUCH_FILE, FAILED] = [-1, -2, -3, -4, -6];
const BUFFER_BYTES = 1024;
const PATH_BYTES = 96;
const LONGEST_NAME = 32;
const LONGEST_LINE = LONGEST_NAME + 13;
const MOUNT_MS = 250;
const READ_MS = 4;

/** The stand-ins for the C in modules/esp32/card.c. */
export function cardFunctions({ gpio, options }: Circuit) {
	const { scheduler, parts, wiring, accessories } = options;
	let isOpen = false;
	let isWired = false;
	let mounted: MemoryCard | undefined;
	let outcome: number | undefined = 0;
	let got: Uint8Array = new Uint8Array(0);

	function list(card: MemoryCard, folder: string, position: number): number {
		const entries = entriesOf(card, folder);
		if (entries.length === 0) return NO_SUCH_FILE;
		let [text, passed] = ["", 0];
		for (const entry of entries.slice(position)) {
			if (text.length + LONGEST_LINE > BUFFER_BYTES) break;
			passed++;
			if (entry.indexOf("/") <= LONGEST_NAME && !/[^ -~]/.test(entry)) text += `${entry}\n`;
		}
		got = Uint8Array.from(text, (character) => character.charCodeAt(0));
		return passed;
	}

	function perform(operation: number, path: string, position: number, bytes: Uint8Array): number {
		const card = isWired ? parts.card : undefined;
		if (operation === MOUNT || card !== mounted) mounted = undefined;
		if (operation === MOUNT && card) {
			if (card.isFat) mounted = card;
			return card.isFat ? 0 : NOT_FAT;
		}
		if (!mounted) return NO_ANSWER;
		const file = mounted.files.get(path);
		switch (operation) {
			case SPACE:
				return Math.floor(freeBytes(mounted) / 1024);
			case SIZE:
				return file?.length ?? NO_SUCH_FILE;
			case READ:
				got = Uint8Array.from(file?.subarray(position, position + BUFFER_BYTES) ?? []);
				return file ? got.length : NO_SUCH_FILE;
			case WRITE:
				return writeFile(mounted, path, position, bytes) ? 0 : FULL;
			case LIST:
				return list(mounted, path, position);
			default:
				return FAILED;
		}
	}

	function requireIdle(): void {
		if (!isOpen || outcome === undefined) throw new Error("card: ESP_ERR_INVALID_STATE");
	}

	let finish = (): void => {};
	return {
		openCard(...pins: [select: number, out: number, clock: number, input: number]): void {
			const { cardSelect, cardOut, cardClock, cardIn } = accessories.pins;
			const chosen = [cardSelect, cardOut, cardClock, cardIn];
			if (isOpen) throw new Error("card: ESP_ERR_INVALID_STATE");
			gpio.claim(...pins);
			isOpen = true;
			isWired = [wiring.card, chosen].some((wired) => wired?.join() === pins.join());
		},
		askCard(operation: number, path: string, position: number, buffer?: ArrayBuffer): void {
			requireIdle();
			const bytes = new Uint8Array(buffer ?? new ArrayBuffer(0)).slice();
			if (path.length >= PATH_BYTES) throw new RangeError("cannot buffer string");
			if (bytes.length > BUFFER_BYTES) throw new Error("card: ESP_ERR_INVALID_SIZE");
			const writeMs = parts.card?.writeMs ?? READ_MS;
			const duration = { [MOUNT]: MOUNT_MS, [WRITE]: writeMs }[operation] ?? READ_MS;
			const endsAt = scheduler.now + duration;
			// A write takes effect at once, so a power cut can come before the firmware knows of it.
			got = new Uint8Array(0);
			const result = perform(operation, path.toLowerCase(), position, bytes);
			outcome = undefined;
			finish = () => {
				if (scheduler.now >= endsAt) outcome = result;
			};
		},
		cardOutcome(): number | undefined {
			if (!isOpen) requireIdle();
			finish();
			return outcome;
		},
		cardBytes(): ArrayBuffer {
			requireIdle();
			return got.slice().buffer;
		},
	};
}
