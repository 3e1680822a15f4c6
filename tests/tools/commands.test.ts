import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createServer } from "node:net";
import { test } from "node:test";
import { listenOnLoopback } from "../../simulator/workbench/listen";
import { ROOT } from "../../tools/paths";

function run(script, ...args) {
	const env = { ...process.env, MODDABLE: "" };
	const options = { cwd: ROOT, env, encoding: "utf8", timeout: 60_000 };
	return spawnSync(process.execPath, ["--import", "tsx", script, ...args], options);
}

function assertRefusal({ status, stderr }, cause) {
	assert.equal(status, 1);
	assert.match(stderr, cause);
	assert.equal(stderr.trimEnd().split("\n").length, 1);
}

test("check:sdk without an SDK says so and fails", () => {
	assertRefusal(run("tools/sdk/check.ts"), /MODDABLE is not set/);
});

test("a bad flag gets one line", () => {
	assertRefusal(run("simulator/cli.ts", "--scenario", "moon"), /no scenario "moon"/);
	assertRefusal(run("simulator/cli.ts", "--speed", "fast"), /--speed must be a number/);
	assertRefusal(run("simulator/cli.ts", "--colour"), /--colour/);
});

test("a busy port gets one line", async (t) => {
	const taken = await listenOnLoopback(createServer(), 0);
	t.after(taken.close);
	assertRefusal(run("simulator/cli.ts", "--port", `${taken.port}`), /port \d+ is in use/);
});
