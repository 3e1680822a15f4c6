// Compiles the firmware for a board with the user's SDK and ESP-IDF, and flashes nothing.

import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { writeAssets } from "../assets";
import { inProject } from "../paths";
import { ProjectCopy, roleFolders } from "../project-copy";
import { signingKey, signUpdate } from "../signing";
import { projectVersion } from "../version";
import { OUTPUT, projectFolder, run } from "./build";

export interface Image {
	/** The whole flash of a new board. */
	readonly flash: string;
	/** The application alone, which the page takes. */
	readonly update: string;
	readonly bytes: number;
	readonly slotBytes: number;
}

/** What a folder's parts.json says. */
export interface ImageParts {
	readonly version: string;
	readonly chip: string;
	/** With two, the board can be updated from its page. */
	readonly slots: number;
	/** The files in the folder that make up the firmware, and where each goes in flash. */
	readonly parts: readonly { readonly path: string; readonly offset: number }[];
}

/** What ESP-IDF writes down for esptool. */
interface FlashPlan {
	readonly flash_settings: { readonly flash_size: string };
	readonly flash_files: Readonly<Record<string, string>>;
	readonly extra_esptool_args: { readonly chip: string };
	readonly app: { readonly file: string };
}

const ERASED = 0xff;

/** Without `roles`, an image has all of them. */
export function imageFolder(board: string, debug = false, roles: readonly string[] = []): string {
	return inProject("build/images", [board, ...roles, ...(debug ? ["debug"] : [])].join("-"));
}

/** The project itself, or a copy of it that has only these roles. */
function projectWith(roles: readonly string[]): { name: string; manifest: string } {
	if (roles.length === 0) return { name: "signalbox", manifest: "manifest.json" };
	const name = `only-${roles.join("-")}`;
	const copy = new ProjectCopy(name);
	copy.rename(name);
	for (const role of roleFolders()) if (!roles.includes(role)) copy.leaveOut(role);
	return { name, manifest: copy.path("manifest.json") };
}

export function readParts(folder: string): ImageParts {
	const path = join(folder, "parts.json");
	if (!existsSync(path)) throw new Error(`${folder} holds no image: compile it with npm run image`);
	return JSON.parse(readFileSync(path, "utf8"));
}

/** Fails on any warning about our own code. With a key, the update is signed, and the image takes no others. */
export function buildImage(
	board: string,
	debug = false,
	{ key = signingKey(), roles = [] as string[], folder = imageFolder(board, debug, roles) } = {},
): Image {
	const version = projectVersion();
	writeAssets(key);
	const { name, manifest } = projectWith(roles);
	const project = (): string =>
		projectFolder(join(OUTPUT, "tmp/esp32", board, debug ? "debug" : "release", name));
	mkdirSync(OUTPUT, { recursive: true });
	const flags = [manifest, ...(debug ? ["-d"] : []), "-p", `esp32:./boards/${board}`, "-o", OUTPUT];
	run("mcconfig", flags);
	const built = join(project(), "build");
	// The SDK's makefile goes on after ESP-IDF has failed, and would leave the last image in place.
	for (const file of ["xs_esp32.elf", "xs_esp32.bin"]) rmSync(join(built, file), { force: true });
	// Any other target would flash the board, and end other programs by their name.
	const output = run("mcconfig", [...flags, "-m", "-t", "build"]);
	if (!existsSync(join(built, "xs_esp32.bin"))) throw new Error(`ESP-IDF failed:\n${output}`);

	const plan: FlashPlan = JSON.parse(readFileSync(join(built, "flasher_args.json"), "utf8"));
	const [flash, update] = [join(folder, "flash.bin"), join(folder, "update.bin")];
	const app = readFileSync(join(built, plan.app.file));
	const upload = key ? signUpdate(app, key) : app;
	const bytes = upload.length;
	const slots = slotSizes(readFileSync(join(project(), "partitions.csv"), "utf8"));
	const [slotBytes] = slots;
	if (bytes > slotBytes) throw new Error(`the image has ${bytes} bytes, and its slot ${slotBytes}`);
	mkdirSync(folder, { recursive: true });
	writeFileSync(flash, wholeFlash(built, plan));
	const parts = Object.entries(plan.flash_files).map(([address, file]) => {
		const isApp = file === plan.app.file;
		const path = basename(isApp ? update : file);
		writeFileSync(join(folder, path), isApp ? upload : readFileSync(join(built, file)));
		return { path, offset: Number(address) };
	});
	const about: ImageParts = {
		version,
		chip: plan.extra_esptool_args.chip,
		slots: slots.length,
		parts,
	};
	writeFileSync(join(folder, "parts.json"), JSON.stringify(about, null, "\t"));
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

function slotSizes(partitions: string): number[] {
	const rows = partitions.split("\n").map((line) => line.split(",").map((cell) => cell.trim()));
	return rows.filter(([, type]) => type === "app").map((row) => Number(row[4]));
}
