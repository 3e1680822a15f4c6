// Turns compiled images into a static site, from which ESP Web Tools installs them.

import { createHash } from "node:crypto";
import {
	cpSync,
	mkdirSync,
	readdirSync,
	readFileSync,
	rmSync,
	statSync,
	writeFileSync,
} from "node:fs";
import { join, sep } from "node:path";
import { inlinePage } from "../inline-page";
import { inProject } from "../paths";
import { type ImageParts, readParts } from "../sdk/image";

/** As Improv reports it. ESP Web Tools then offers an update, which erases nothing. */
const FIRMWARE_NAME = "Signalbox";
const CHIP_FAMILIES: Readonly<Record<string, string>> = { esp32: "ESP32", esp32s3: "ESP32-S3" };
const WEB_TOOLS = inProject("node_modules/esp-web-tools");

function writeJson(path: string, value: object): void {
	writeFileSync(path, `${JSON.stringify(value, null, "\t")}\n`);
}

/** The parts stay separate: one merged file would overwrite the settings that lie between them. */
function manifestOf({ version, chip, parts }: ImageParts): object {
	return {
		name: FIRMWARE_NAME,
		version,
		// Without it, a board whose firmware lacks Improv would be erased unasked.
		new_install_prompt_erase: true,
		builds: [{ chipFamily: CHIP_FAMILIES[chip], parts }],
	};
}

function titleOf(board: string): string {
	return (
		JSON.parse(readFileSync(inProject("boards", board, "manifest.json"), "utf8")).description ??
		board
	);
}

/** In the form that `sha256sum --check` reads. */
function checksumsOf(site: string): string {
	return readdirSync(site, { recursive: true, encoding: "utf8" })
		.filter((name) => statSync(join(site, name)).isFile())
		.sort()
		.map((name) => {
			const sum = createHash("sha256")
				.update(readFileSync(join(site, name)))
				.digest("hex");
			return `${sum}  ${name.replaceAll(sep, "/")}\n`;
		})
		.join("");
}

/** Replaces the folder `site`. `images` has the folder of each board's image, by the board's name. */
export function writeSite(site: string, images: Readonly<Record<string, string>>): void {
	const boards = Object.entries(images).map(([name, folder]) => ({
		name,
		folder,
		...readParts(folder),
	}));
	const versions = [...new Set(boards.map(({ version }) => version))];
	if (versions.length !== 1)
		throw new Error(`the images must be of one version, and are of ${versions.join(" and ")}`);
	rmSync(site, { recursive: true, force: true });
	for (const board of boards) {
		mkdirSync(join(site, board.name), { recursive: true });
		for (const { path } of board.parts)
			cpSync(join(board.folder, path), join(site, board.name, path));
		writeJson(join(site, board.name, "manifest.json"), manifestOf(board));
	}
	writeJson(join(site, "boards.json"), {
		version: versions[0],
		boards: boards.map(({ name, slots }) => ({
			name,
			title: titleOf(name),
			updatesByPage: slots > 1,
		})),
	});
	writeFileSync(join(site, "index.html"), inlinePage(inProject("assets/installer")));
	cpSync(join(WEB_TOOLS, "dist/web"), join(site, "esp-web-tools"), { recursive: true });
	cpSync(join(WEB_TOOLS, "LICENSE"), join(site, "esp-web-tools/LICENSE"));
	writeFileSync(join(site, "SHA256SUMS"), checksumsOf(site));
}
