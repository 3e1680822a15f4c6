// released-modules.txt has a line for each module that 0a730e8 offered, with its values and types.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { readManifest } from "../../tools/manifests";
import { inProject } from "../../tools/paths";

const RELEASED = readFileSync(inProject("tests/tools/released-modules.txt"), "utf8")
	.trim()
	.split("\n")
	.map((line) => line.split(" "));

test("each released module is offered by its folder's manifest, and by the firmware's", () => {
	const firmware = readManifest().files;
	for (const [path] of RELEASED) {
		const own = readManifest(inProject("modules", path.split("/")[0], "manifest.json")).files;
		assert.ok(own[`signalbox/${path}`], path);
		assert.equal(firmware[`signalbox/${path}`], own[`signalbox/${path}`]);
	}
});

test("a program that imports every released value and type compiles", () => {
	const folder = inProject("build/released-modules");
	const lines = RELEASED.map(([path, ...names], index) => {
		const renamed = names.map((name) => `${name} as ${name}${index}`);
		return `export type { ${renamed.join(", ")} } from "signalbox/${path}";`;
	});
	const paths = Object.entries(readManifest().files).map(([name, file]) => [name, [file]]);
	const project = {
		extends: "../../tsconfig.json",
		compilerOptions: { paths: Object.fromEntries(paths) },
		include: ["program.ts", "../../typings", "../../node_modules/@moddable/typings/**/*.d.ts"],
	};
	mkdirSync(folder, { recursive: true });
	writeFileSync(`${folder}/program.ts`, lines.join("\n"));
	writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(project));
	const { status, stdout } = spawnSync(inProject("node_modules/.bin/tsc"), ["-p", folder]);
	assert.equal(status, 0, String(stdout));
});
