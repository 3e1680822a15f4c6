import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { HOME_WIFI } from "../../simulator/world";
import { writeSite } from "../../tools/release/site";
import { imageFolder, readParts } from "../../tools/sdk/image";
import { signUpdate } from "../../tools/signing";
import { firmwareImage } from "../helpers/firmware-image";
import { improvClient } from "../helpers/improv";
import { MODELS, newBoard } from "./bench";

/** Writes what the site's manifest names, as ESP Web Tools does, with esptool on the chip's ROM. */
async function installFromSite({ board, flashFile, start }, model) {
	const site = join(dirname(flashFile), "site");
	writeSite(site, { [model]: imageFolder(model) });
	const [{ parts }] = JSON.parse(readFileSync(join(site, model, "manifest.json"), "utf8")).builds;
	const server = createServer({ noDelay: true }, (socket) => {
		board.onSerial = (bytes) => socket.write(bytes);
		socket.on("data", (bytes) => board.type(bytes)).on("error", () => {});
	}).listen(0, "127.0.0.1");
	await Promise.all([once(server, "listening"), board.powerOff()]);
	board.powerOn("for flashing");
	// Its usual three seconds for a block are too few, since the emulator is slow while flash is erased.
	const config = join(site, "esptool.cfg");
	writeFileSync(config, "[esptool]\ntimeout = 60\n");
	const port = `socket://127.0.0.1:${server.address().port}`;
	const files = parts.flatMap(({ path, offset }) => [`${offset}`, join(site, model, path)]);
	const options = [
		"--chip",
		"esp32",
		"--port",
		port,
		"--before",
		"no-reset",
		"--after",
		"no-reset-stub",
	];
	await promisify(execFile)("esptool", [...options, "write-flash", "--no-progress", ...files], {
		env: { ...process.env, ESPTOOL_CFGFILE: config },
	}).finally(() => server.close());
	board.onSerial = undefined;
	await start(() => board.powerOff().then(() => board.powerOn()));
}

test("a blank chip is flashed from the site, and put on Wi-Fi by the browser's Improv client", async (t) => {
	const model = MODELS[1];
	const chip = await newBoard(t, model, { isBlank: true });
	await installFromSite(chip, model);
	chip.keepRealTime();
	const { client, complaints } = improvClient(t, chip.board);
	const { firmware, version } = await client.initialize(1500);
	assert.deepEqual([firmware, version], ["Signalbox", readParts(imageFolder(model)).version]);
	assert.deepEqual(
		(await client.scan()).map(({ name }) => name),
		[HOME_WIFI.ssid],
	);
	await client.provision(HOME_WIFI.ssid, HOME_WIFI.password, 60_000);
	assert.equal((await fetch(client.nextUrl)).status, 200);
	assert.deepEqual(complaints, []);
});

test("a board with a key takes only signed updates, and an update from the site keeps its settings and DevNonce", async (t) => {
	const [model] = MODELS;
	const signed = `${imageFolder(model)}-signed`;
	const chip = await newBoard(t, model, { image: join(signed, "flash.bin") });
	const upload = (bytes) => chip.request("PUT", "/api/firmware", bytes);
	const small = firmwareImage(model, { length: 20_000 });
	const { privateKey: otherKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
	const device = await chip.setUpDevice({ "display.message": "Kept" });
	assert.match((await upload(small)).json.error, /not signed/);
	assert.match((await upload(signUpdate(small, otherKey))).json.error, /signed with another key/);
	await chip.start(async () =>
		assert.equal((await upload(readFileSync(join(signed, "update.bin")))).status, 202),
	);
	await chip.online();
	assert.equal((await chip.status()).update, "installed");
	await chip.patch({ lorawan: { interval: 90 } });

	// The second slot runs now, and holds the firmware with the key.
	await installFromSite(chip, model);
	await chip.online();
	assert.match((await upload(small)).json.error, /damaged or incomplete/);
	const { display, lorawan } = await chip.get("/api/settings");
	assert.deepEqual(
		[display.message, lorawan.interval, (await chip.status()).update],
		["Kept", 90, null],
	);
	const { session } = device;
	await chip.request("POST", "/api/lorawan/join");
	await chip.until(() => device.session !== session, 120_000);
	assert.deepEqual(device.refusals, []);
});
