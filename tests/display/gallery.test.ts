import assert from "node:assert/strict";
import { test } from "node:test";
import { asText, galleryInNode, golden, SIZES } from "../helpers/gallery";

for (const panel of [...SIZES, "sh1106-128x64", "ssd1325-128x64"]) {
	test(`every page on a ${panel} looks like its golden picture`, () => {
		const scenes = [...galleryInNode(panel)];
		const expected = golden(scenes.map(([, picture]) => picture));
		for (const [index, [name, picture]] of scenes.entries()) {
			assert.equal(`${name}\n${asText(picture)}`, `${name}\n${asText(expected[index])}`);
		}
	});
}
