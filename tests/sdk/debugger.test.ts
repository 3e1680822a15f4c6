import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inProject } from "../../tools/paths";
import { runOnDesktop } from "./desktop";

test("a breakpoint set through xsbug's protocol stops at its TypeScript line", async (t) => {
	const path = inProject("modules/system/life/log.ts");
	const line =
		readFileSync(path, "utf8")
			.split("\n")
			.findIndex((text) => text.includes("trace(")) + 1;
	const session = await runOnDesktop(t, "signalbox", { breakpoints: [{ path, line }] });
	const stop = await session.until(() => session.stops[0]);
	assert.deepEqual([stop.path, stop.line], [path, line]);
	assert.match(stop.message, /name="level" value="[^"]*info/);
});
