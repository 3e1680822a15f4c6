// Reads the project's manifests as mcconfig does for an ESP32, for the builds that need no SDK.

import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { inProject } from "./paths";

type OneOrMany = string | readonly string[];

interface Manifest {
	readonly include?: OneOrMany;
	readonly modules?: Readonly<Record<string, OneOrMany>>;
	readonly preload?: OneOrMany;
	readonly platforms?: { readonly esp32?: Manifest };
}

export interface Contents {
	/** Our modules' files, by the modules' names. */
	readonly files: Record<string, string>;
	/** Those of them that are run when the firmware is linked, in that order. */
	readonly preloads: string[];
	/** The SDK's manifests that are included, as they are written. */
	readonly fromSdk: string[];
}

const OURS = "signalbox/";

function listOf(value: OneOrMany | undefined): string[] {
	return [value ?? []].flat();
}

/** What a manifest and those that it includes put into an image. The SDK's own are not followed. */
export function readManifest(path = inProject("manifest.json")): Contents {
	const contents: Contents = { files: {}, preloads: [], fromSdk: [] };
	const seen = new Set<string>();

	function visit(file: string): void {
		if (seen.has(file)) return;
		seen.add(file);
		const manifest: Manifest = JSON.parse(readFileSync(file, "utf8"));
		const folder = dirname(file);
		const parts = [manifest, manifest.platforms?.esp32 ?? {}];
		for (const included of parts.flatMap(({ include }) => listOf(include))) {
			if (included.startsWith("$")) contents.fromSdk.push(included);
			else visit(resolve(folder, included));
		}
		for (const { modules = {}, preload } of parts) {
			for (const [name, sources] of Object.entries(modules)) {
				if (!name.startsWith(OURS)) continue;
				for (const file of listOf(sources).flatMap((source) => filesOf(resolve(folder, source))))
					contents.files[name.replace("*", basename(file, extname(file)))] = file;
			}
			contents.preloads.push(...listOf(preload).filter((name) => name.startsWith(OURS)));
		}
	}

	visit(path);
	return contents;
}

/** A manifest names a file without its extension, or all those of a folder with a star. */
function filesOf(source: string): string[] {
	const [folder, wanted] = [dirname(source), basename(source)];
	return readdirSync(folder)
		.filter((file) => file.endsWith(".ts") && (wanted === "*" || file === `${wanted}.ts`))
		.map((file) => join(folder, file));
}
