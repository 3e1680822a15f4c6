import assert from "node:assert/strict";
import { test } from "node:test";
import { unpackScreen } from "../../simulator/chips/bridge-messages";
import { asText, galleryInNode } from "../helpers/gallery";
import { runOnDesktop } from "./desktop";

test("on real XS", async (t) => {
	const session = await runOnDesktop(t, "probe");
	await session.until(() => session.log.includes('{"done":true}'), 120_000);
	const reports = session
		.lines()
		.filter((line) => line.startsWith("{"))
		.map((line) => JSON.parse(line));

	await t.test("the C kernel agrees with its twin on random frames", () => {
		const { kernel } = reports.find((report) => report.kernel);
		assert.equal(kernel.disagreements, 0);
		assert.ok(kernel.runs > kernel.frames && kernel.refusals > 0, JSON.stringify(kernel));
	});

	for (const [name, picture] of galleryInNode()) {
		await t.test(`Piu draws "${name}" as its stand-in does`, () => {
			const { screen } = reports.find((report) => report.scene === name);
			assert.equal(asText(unpackScreen(screen)), asText(picture));
		});
	}
});
