// Writes the files in this folder: what an image stores while it is used in each role. They were
// recorded with images of 0a730e8, and must not be recorded again with a later one.
// Usage, in a network namespace: node --import tsx tests/chip/released/record.ts MODEL FLASH_FILE
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { receiverSettings, senderSettings } from "../../../simulator/scenarios";
import { HOME_WIFI_SETTINGS, loRaWanSettings } from "../../../simulator/world";
import { newBoard } from "../bench";
import { partitionOf } from "../partitions";
import { ANSWERS, DATA_PARTITIONS, recordingFile } from "./recording";

const [model, image] = process.argv.slice(2);

test(`record ${model}`, async (t) => {
	const chip = await newBoard(t, model, { image });
	const { world, board, request, patch } = chip;
	const answers = {};
	const keep = async (role) => {
		for (const path of ANSWERS[role]) answers[path] = String((await request("GET", path)).body);
	};
	await chip.joinAccessPoint();
	await request("PUT", "/api/time", { now: world.lan.unixTime });

	await patch({ ...receiverSettings(["Haus ☕"]), "wifi.ssid": "", "wifi.password": "" });
	const sender = world.addBoard({ id: "sender", settings: senderSettings(0) });
	await chip.until(async () => (await chip.get("/api/meters")).length > 0, 400_000);
	await chip.pass(150_000);
	sender.powerCut(1e9);
	await chip.pass(5000);
	await keep("meter-receiver");

	await patch({ role: "mesh", "mesh.nick": "Mühle", "mesh.key": "7a".repeat(16) });
	await request("POST", "/api/messages", { text: "Grüße" });
	await chip.pass(30_000);
	await keep("mesh");

	await patch({ role: "station", "display.message": "Zürich", "time.zone": "CET-1" });
	await request("PUT", "/api/timetable", "time,destination,platform\n09:05,Genève,2\n23:59,Mill,");
	await keep("station");

	const device = world.registerDevice("chip");
	await patch({ role: "sensor", ...loRaWanSettings(device) });
	await chip.until(() => device.uplinks.length > 1, 200_000);
	await patch(HOME_WIFI_SETTINGS);
	await keep("sensor");
	await board.powerOff();

	const flash = readFileSync(chip.flashFile);
	const stored = DATA_PARTITIONS.map((name) => partitionOf(flash, name).toString("base64"));
	const recording = { name: chip.name, password: chip.password, answers, device, stored };
	writeFileSync(recordingFile(model), gzipSync(JSON.stringify(recording)));
});
