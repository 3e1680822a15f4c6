// Runs `npm ci` if the packages are missing or not the pinned versions. It is plain JavaScript
// because it runs before anything is installed.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), "utf8"));

function isInstalled([name, version]) {
	const path = `node_modules/${name}/package.json`;
	return existsSync(new URL(path, root)) && readJson(path).version === version;
}

const { dependencies, devDependencies } = readJson("package.json");
// The simulator starts sooner without the tools for tests.
const [scope = "--include=dev"] = process.argv.slice(2);
const needed = { ...dependencies, ...(scope === "--omit=dev" ? {} : devDependencies) };
if (!Object.entries(needed).every(isInstalled)) {
	console.log("Installing packages…");
	const options = { cwd: fileURLToPath(root), stdio: "inherit", shell: true };
	process.exit(spawnSync(`npm ci ${scope} --no-audit --no-fund`, options).status ?? 1);
}
