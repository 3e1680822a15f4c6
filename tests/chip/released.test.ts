import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { MODELS, newBoard } from "./bench";
import { restartWith } from "./load";
import { ANSWERS, DATA_ADDRESSES, recordingFile } from "./released/recording";

const BACKUP = "/api/backup";

/** A meter's CSV has four more columns at its end, and a chat's message two more members. */
function withoutAdditions(path, answer) {
	if (path === "/api/messages") return answer.replace(/,"relayed":false,"id":\d+/g, "");
	const isMeterCsv = path.startsWith("/api/meters/history.csv");
	return isMeterCsv ? answer.replace(/(,[^,\r]*){4}\r\n/g, "\r\n") : answer;
}

for (const model of MODELS) {
	test(`${model}: all that the released image stored is there after an upgrade`, async (t) => {
		const recording = JSON.parse(String(gunzipSync(readFileSync(recordingFile(model)))));
		const { uplinks, session } = recording.device;
		const chip = await newBoard(t, model, {
			prepare(flashFile, world) {
				const flash = readFileSync(flashFile);
				for (const [at, address] of Object.values(DATA_ADDRESSES).entries())
					flash.write(recording.stored[at], address, "base64");
				writeFileSync(flashFile, flash);
				Object.assign(world.registerDevice("chip"), recording.device, { uplinks: [] });
			},
		});
		assert.equal(chip.password, recording.password);
		const [device] = chip.world.network.devices;
		const next = await chip.until(() => device.uplinks[0], 120_000);
		assert.ok(next.fCnt > uplinks.at(-1).fCnt);
		assert.deepEqual([device.session.appSKey, device.refusals], [session.appSKey, []]);

		await chip.online();
		// The released backup lacked the timetable.
		const [{ settings }, timetable] = [BACKUP, "/api/timetable"].map((path) =>
			JSON.parse(recording.answers[path]),
		);
		assert.deepEqual(await chip.get(BACKUP), { signalbox: 2, settings, timetable });
		for (const [role, paths] of Object.entries(ANSWERS)) {
			await chip.patch({ role });
			for (const path of paths.filter((each) => each !== BACKUP)) {
				const answer = String((await chip.request("GET", path)).body);
				assert.equal(withoutAdditions(path, answer), recording.answers[path]);
			}
		}
		for (const role of ["tracker", "terminal", "meter-sender", "meter", "receiver"]) {
			await restartWith(chip, { role });
			await chip.online();
			assert.deepEqual((await chip.get(BACKUP)).settings, { ...settings, role });
		}
	});
}
