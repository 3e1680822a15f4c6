import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { imageFolder } from "../../tools/sdk/image";
import { MODELS, newBoard } from "./bench";
import { partitionOf } from "./partitions";

const updateFor = (model) => readFileSync(join(imageFolder(model), "update.bin"));

/** The states of an update, as ESP-IDF's bootloader keeps them in each of its two records. */
const [ON_TRIAL, KEPT, ROLLED_BACK] = [1, 2, 4];

function latestUpdate(flashFile) {
	const records = partitionOf(readFileSync(flashFile), "otadata");
	const [latest] = [0, 0x1000]
		.map((at) => ({ number: records.readInt32LE(at), state: records.readUInt32LE(at + 24) }))
		.sort((one, other) => other.number - one.number);
	return latest.state;
}

test(`${MODELS[0]}: an update that fails to last is rolled back, and a good one kept`, async (t) => {
	const chip = await newBoard(t, MODELS[0]);
	const upload = (bytes) => chip.request("PUT", "/api/firmware", bytes);
	const install = async () => {
		await chip.start(async () => assert.equal((await upload(updateFor(MODELS[0]))).status, 202));
		await chip.online();
		assert.equal(latestUpdate(chip.flashFile), ON_TRIAL);
		assert.equal((await chip.status()).update, "installed");
	};
	const device = await chip.setUpDevice();
	const { devAddr } = device.session;

	await install();
	await chip.powerCut();
	await chip.online();
	assert.equal(latestUpdate(chip.flashFile), ROLLED_BACK);
	assert.equal((await chip.status()).update, "rolled-back");

	await install();
	await chip.until(() => latestUpdate(chip.flashFile) === KEPT, 90_000);
	await chip.powerCut();
	await chip.online();
	assert.equal(latestUpdate(chip.flashFile), KEPT);
	assert.equal((await chip.status()).update, null);

	const damaged = updateFor(MODELS[0]).fill(0, 900_000, 900_100);
	assert.match((await upload(damaged)).json.error, /damaged or incomplete/);
	assert.equal(latestUpdate(chip.flashFile), KEPT);
	assert.deepEqual([device.session.devAddr, device.refusals], [devAddr, []]);
});

test(`${MODELS[1]}: with room for one firmware, an update is refused in words`, async (t) => {
	const chip = await newBoard(t, MODELS[1]);
	await chip.joinAccessPoint();
	const { json } = await chip.request("PUT", "/api/firmware", updateFor(MODELS[1]));
	assert.match(json.error, /update it by cable/);
	assert.equal((await chip.status()).lastRestart.cause, "power");
});
