import { setFlagsFromString } from "node:v8";
import { compileFunction } from "node:vm";
import { type BuildOptions, buildSync } from "esbuild";
import { buildAssets } from "../../tools/assets";
import { readManifest } from "../../tools/manifests";
import { inProject, ROOT } from "../../tools/paths";
import { installBuiltIns } from "./built-ins";
import { PiuFont } from "./piu-font";
import { absentSensor, sdkSensorFiles } from "./sdk-sensors";

/** What the host gives one instance of a program. */
export interface Environment {
	/** The exports of each SDK module, by its name. */
	readonly modules: Readonly<Record<string, object>>;
	readonly globals: Readonly<Record<string, unknown>>;
}

// Each start makes its classes anew. V8 would keep them, with the whole start, for two more collections,
// and let the heap grow in step: a board that wakes thousands of times would fill it.
setFlagsFromString("--retain-maps-for-n-gc=0");

const MANIFEST = readManifest();
const LINKING = "signalbox/system/linking";
const { [LINKING]: _, ...BUNDLED_FILES } = MANIFEST.files;

/** The modules that the linker runs before `main`. The roles declare themselves in them. */
export const PRELOADS = MANIFEST.preloads.map((name) => `import "${name}";`).join("");

/** The firmware itself. */
export const MAIN = `${PRELOADS} import main from "./main"; main();`;

const compiled = new Map<string, ReturnType<typeof compileFunction>>();
const linked = new Map<string, unknown>();
const fonts = new Map<string, PiuFont>();
let assets: Map<string, Buffer> | undefined;

/** Runs a fresh instance of `source`, which imports firmware modules, and returns its exports. */
export function runProgram(source: string, model: string, environment: Environment): unknown {
	const options = (): BuildOptions => ({
		stdin: { contents: source, resolveDir: ROOT, loader: "ts" },
		alias: {
			...BUNDLED_FILES,
			...sdkSensorFiles(MANIFEST.fromSdk),
			"embedded:provider/builtin": inProject("boards", model, "host/provider.ts"),
		},
	});
	return runBundle(`${model}\n${source}`, options, environment);
}

/** The same for any sources. They are bundled once for each key. */
export function runBundle(
	key: string,
	options: () => BuildOptions,
	{ modules, globals }: Environment,
): unknown {
	installBuiltIns();
	const parameters = ["require", "module", ...Object.keys(globals)];
	const program = remember(compiled, key, () =>
		compileFunction(bundle(options()), parameters, { filename: "firmware" }),
	);
	let calls = 0;
	const whileLinking = (work: () => unknown): unknown =>
		remember(linked, `${key}\n${calls++}`, work);
	const require = (name: string): object => {
		if (name === LINKING) return { whileLinking };
		const exports = Object.hasOwn(modules, name) ? modules[name] : absentSensor(name);
		if (!exports) throw new Error(`there is no stand-in for the module "${name}"`);
		return { __esModule: true, ...exports };
	};
	const module = { exports: {} };
	program(require, module, ...Object.values(globals));
	return module.exports;
}

export function resource(name: string): Buffer {
	assets ??= buildAssets();
	const bytes = assets.get(name);
	if (!bytes) throw new URIError(`Resource not found: ${name}`);
	return bytes;
}

export function font(name: string): PiuFont {
	return remember(
		fonts,
		name,
		() => new PiuFont(resource(`fonts/${name}.fnt`), resource(`fonts/${name}.png`)),
	);
}

function bundle(options: BuildOptions): string {
	const { outputFiles } = buildSync({
		...options,
		absWorkingDir: ROOT,
		tsconfigRaw: {},
		packages: "external",
		bundle: true,
		format: "cjs",
		platform: "neutral",
		write: false,
	});
	// The stand-ins have real default exports, which esbuild's Node-style import would wrap again.
	return `"use strict";${outputFiles[0].text.replace(/(__toESM\(require\("[^"]+"\)), 1\)/g, "$1)")}`;
}

function remember<T>(cache: Map<string, T>, key: string, make: () => T): T {
	if (!cache.has(key)) cache.set(key, make());
	return cache.get(key) as T;
}
