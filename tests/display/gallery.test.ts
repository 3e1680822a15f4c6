import assert from "node:assert/strict";
import { test } from "node:test";
import { asText, galleryInNode, golden } from "../helpers/gallery";

for (const [name, picture] of galleryInNode()) {
	test(`"${name}" looks like its golden picture`, () => {
		assert.equal(asText(picture), asText(golden(name, picture)));
	});
}
