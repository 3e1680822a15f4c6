import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { imageFolder } from "../../tools/sdk/image";
import { longRuns, madeUpNames } from "../helpers/odd-input";
import { MODELS, newBoard } from "./bench";
import {
	busyBoard,
	EACH_ROLE,
	HEAP_AT_LOWEST,
	HEAP_AT_REST,
	heapAtRest,
	restartWith,
	SLOW_FRAME_MS,
	useThePage,
} from "./load";

test("every role leaves 60 KB of the system heap free, with the access point and MQTT", async (t) => {
	const chip = await busyBoard(t, MODELS[0]);
	for (const settings of EACH_ROLE) {
		await restartWith(chip, settings);
		const { free } = await heapAtRest(chip, 30_000);
		t.diagnostic(`${settings.role}: ${free}`);
		assert.ok(free >= HEAP_AT_REST, `${settings.role}: ${free}`);
	}
});

test("25 KB stay free while a firmware is uploaded and the page is used", async (t) => {
	const chip = await busyBoard(t, MODELS[0]);
	// It is taken whole and then refused, so that the board can still be asked for its lowest figure.
	const firmware = readFileSync(join(imageFolder(MODELS[0]), "update.bin")).fill(0, 9e5, 9e5 + 100);
	let answer: unknown;
	const upload = chip.request("PUT", "/api/firmware", firmware).then(({ json }) => {
		answer = json.error;
	});
	await Promise.all([upload, useThePage(chip, 2, () => !answer)]);
	assert.match(answer, /damaged or incomplete/);
	const { lowest } = (await chip.status()).memory.system;
	t.diagnostic(`lowest ${lowest}`);
	assert.ok(lowest >= HEAP_AT_LOWEST, `${lowest}`);
});

for (const model of MODELS) {
	test(`${model}: 25 KB stay free with the largest timetable and backup on a slow link`, async (t) => {
		const chip = await busyBoard(t, model);
		const train = {
			time: "09:05",
			destination: "Zürich Hauptbahnhof",
			platform: "12",
			stops: ["Aarau", "Baden", "Brugg"],
		};
		const backup = await chip.request("POST", "/api/backup", { password: chip.password });
		const uploads = [
			["/api/backup", String(backup.body).padEnd(8100)],
			["/api/timetable", JSON.stringify(Array(60).fill(train)).padEnd(8130)],
		];
		chip.board.wifi.frameMs = SLOW_FRAME_MS;
		for (const [path, body] of uploads) {
			const [{ status }] = await Promise.all([
				chip.request("PUT", path, body),
				useThePage(chip, 4, (count) => count < 12),
			]);
			assert.equal(status, 200, path);
		}
		const { lowest } = (await chip.status()).memory.system;
		t.diagnostic(`lowest ${lowest}`);
		assert.ok(lowest >= HEAP_AT_LOWEST, `${lowest}`);
	});
}

test("made-up names, long runs of a character and Wi-Fi scans cost no heap", async (t) => {
	const chip = await newBoard(t, MODELS[0]);
	await chip.setUp({ role: "terminal", "lorawan.region": "EU868", "wifi.keepAccessPoint": true });
	await chip.connectBroker();
	const round = async (number, more = []) => {
		for (const request of [...madeUpNames(number, chip.password), ...more])
			assert.ok((await chip.request(...request)).status < 500, request[1]);
		await chip.until(async () => JSON.stringify(await chip.get("/api/wifi")).includes("Workshop"));
	};
	await round(0, longRuns());
	const before = await heapAtRest(chip);
	for (let number = 1; number <= 8; number++) await round(number);
	const after = await heapAtRest(chip);
	t.diagnostic(`free ${before.free} and then ${after.free}, lowest ${after.lowest}`);
	assert.equal(chip.board.starts, 2);
	assert.ok(after.free > before.free - 500 && after.lowest >= HEAP_AT_LOWEST);
});
