// Compiles the firmware for a board with the user's SDK and ESP-IDF, and flashes nothing.

import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inProject } from "../paths";
import { OUTPUT, projectFolder, run } from "./build";

export interface Image {
	/** The whole flash of a new board. */
	readonly flash: string;
	/** The application alone, which the page takes. */
	readonly update: string;
	readonly bytes: number;
	readonly slotBytes: number;
}

/** What ESP-IDF writes down for esptool. */
interface FlashPlan {
	readonly flash_settings: { readonly flash_size: string };
	readonly flash_files: Readonly<Record<string, string>>;
	readonly app: { readonly file: string };
}

const ERASED = 0xff;

export function imageFolder(board: string, debug = false): string {
	return inProject("build/images", debug ? `${board}-debug` : board);
}

/** Fails on any warning about our own code. */
export function buildImage(board: string, debug = false): Image {
	const project = (): string =>
		projectFolder(join(OUTPUT, "tmp/esp32", board, debug ? "debug" : "release", "signalbox"));
	mkdirSync(OUTPUT, { recursive: true });
	const flags = [...(debug ? ["-d"] : []), "-p", `esp32:./boards/${board}`, "-o", OUTPUT];
	run("mcconfig", flags);
	const built = join(project(), "build");
	// The SDK's makefile goes on after ESP-IDF has failed, and would leave the last image in place.
	for (const name of ["xs_esp32.elf", "xs_esp32.bin"]) rmSync(join(built, name), { force: true });
	// Any other target would flash the board, and end other programs by their name.
	const output = run("mcconfig", [...flags, "-m", "-t", "build"]);
	if (!existsSync(join(built, "xs_esp32.bin"))) throw new Error(`ESP-IDF failed:\n${output}`);

	const plan: FlashPlan = JSON.parse(readFileSync(join(built, "flasher_args.json"), "utf8"));
	const folder = imageFolder(board, debug);
	const [flash, update] = [join(folder, "flash.bin"), join(folder, "update.bin")];
	const bytes = readFileSync(join(built, plan.app.file)).length;
	const slotBytes = slotSize(readFileSync(join(project(), "partitions.csv"), "utf8"));
	if (bytes > slotBytes) throw new Error(`the image has ${bytes} bytes, and its slot ${slotBytes}`);
	mkdirSync(folder, { recursive: true });
	writeFileSync(flash, wholeFlash(built, plan));
	copyFileSync(join(built, plan.app.file), update);
	copyFileSync(join(built, "xs_esp32.elf"), join(folder, "app.elf"));
	return { flash, update, bytes, slotBytes };
}

export function describeImage(name: string, { bytes, slotBytes }: Image): string {
	const [size, room] = [bytes, slotBytes].map((count) => count.toLocaleString("en"));
	return `${name}: ${size} of the slot's ${room} bytes (${Math.round((100 * bytes) / slotBytes)} %)`;
}

function wholeFlash(built: string, plan: FlashPlan): Buffer {
	const flash = Buffer.alloc(Number.parseInt(plan.flash_settings.flash_size, 10) << 20, ERASED);
	for (const [address, file] of Object.entries(plan.flash_files))
		flash.set(readFileSync(join(built, file)), Number(address));
	return flash;
}

function slotSize(partitions: string): number {
	const rows = partitions.split("\n").map((line) => line.split(",").map((cell) => cell.trim()));
	return Number(rows.find(([, type]) => type === "app")?.[4]);
}
