import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { resource } from "../../simulator/host/program";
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
	assertRefusal(run("scripts/check-sdk.ts"), /MODDABLE is not set/);
});

test("a bad flag gets one line", () => {
	assertRefusal(run("simulator/cli.ts", "--scenario", "moon"), /no scenario "moon"/);
	assertRefusal(run("simulator/cli.ts", "--speed", "fast"), /--speed must be a number/);
	assertRefusal(run("simulator/cli.ts", "--colour"), /--colour/);
});

test("deploy names what is missing", () => {
	assertRefusal(run("tools/sdk/deploy.ts"), /name a board/);
	assertRefusal(run("tools/sdk/deploy.ts", "heltec-v2"), /MODDABLE is not set.*xs-dev/);
});

test("image names a role that there is not", () => {
	const refusal = run("tools/sdk/image-cli.ts", "heltec-v2", "--roles", "sensor,kettle");
	assertRefusal(refusal, /--roles takes some of sensor,tracker,.* not “kettle”/);
});

test("the font converter writes what the build uses, and names a bad file", (t) => {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	t.after(() => rmSync(folder, { recursive: true }));
	run("tools/fonts/cli.ts", "fonts/fixed8.bdf", folder, "--proportional");
	assert.deepEqual(readFileSync(join(folder, "fixed8.fnt")), resource("fonts/fixed8.fnt"));
	assertRefusal(run("tools/fonts/cli.ts", "LICENSE", folder), /lacks a FONT_ASCENT line/);
});

test("a busy port gets one line", async (t) => {
	const taken = await listenOnLoopback(createServer(), 0);
	t.after(taken.close);
	assertRefusal(run("simulator/cli.ts", "--port", `${taken.port}`), /port \d+ is in use/);
});
