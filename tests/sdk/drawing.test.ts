import assert from "node:assert/strict";
import { test } from "node:test";
import { World } from "../../simulator/world";
import { asText, gallerySettings, golden, SIZES } from "../helpers/gallery";
import { onXs } from "./lockstep/engine";
import { runJob } from "./lockstep/job";

test("the C kernel agrees with its twin on random frames", () => {
	const { frames, disagreements, runs, refusals } = runJob("compareKernels", 200);
	assert.ok(
		disagreements === 0 && runs > frames && refusals > 0,
		`${[disagreements, runs, refusals]}`,
	);
});

for (const panel of [...SIZES, "ssd1325-128x64"]) {
	test(`real Piu draws every golden picture on a ${panel}`, () => {
		const world = new World();
		const scenes = [];
		const onReport = (name) => scenes.push(name && [name, board.picture()]);
		const engine = onXs("heltec-v2", { onReport }, { job: ["gallery", panel] });
		const board = world.addBoard({ id: "gallery", settings: gallerySettings(panel), engine });
		world.runUntil(() => scenes.includes(undefined));
		const drawn = scenes.slice(0, -1);
		for (const [index, expected] of golden(drawn.map(([, picture]) => picture)).entries()) {
			const [name, picture] = drawn[index];
			assert.equal(`${name}\n${asText(picture)}`, `${name}\n${asText(expected)}`);
		}
	});
}
