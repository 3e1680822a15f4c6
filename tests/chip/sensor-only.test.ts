import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { imageFolder } from "../../tools/sdk/image";
import { MODELS, newBoard } from "./bench";

test("an image with the sensor alone reports, and offers no other role", async (t) => {
	const image = join(imageFolder(MODELS[0], false, ["sensor"]), "flash.bin");
	const chip = await newBoard(t, MODELS[0], { image });
	const device = await chip.setUpDevice();
	assert.deepEqual([device.uplinks[0].port, device.refusals], [1, []]);
	const schema = await chip.request("GET", "/api/schema", undefined, {
		"Accept-Encoding": "deflate",
	});
	assert.deepEqual(
		schema.json.roles.map(({ name }) => name),
		["sensor"],
	);
	assert.equal((await chip.patch({ role: "mesh" })).status, 422);
});
