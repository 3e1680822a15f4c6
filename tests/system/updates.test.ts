import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { test } from "node:test";
import { publicKeyOf, signingKey, signUpdate } from "../../tools/signing";
import { projectVersion } from "../../tools/version";
import { firmwareImage } from "../helpers/firmware-image";
import { homeWorld, ON_BROKER } from "../helpers/home";
import { modulesOn, provisionedBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

const newKey = () => generateKeyPairSync("ec", { namedCurve: "prime256v1" }).privateKey;

test("the version is on the display at the start, on the console, in the status and on MQTT", () => {
	const { world, add, retained, entities } = homeWorld();
	const { board, status } = add("board", { ...ON_BROKER, "display.on": true });
	const version = projectVersion();
	assert.match(version, /^\d+\.\d+\.\d+(\+[\da-f]{7,}(\.edited)?)?$/);
	world.run(700);
	assert.ok(shows(board.picture(), version) && board.console.includes(`Version ${version}`));
	world.run(20_000);
	assert.ok(!shows(board.picture(), version));
	assert.deepEqual(
		[
			status().version,
			JSON.parse(retained("/status")).version,
			Object.values(entities())[0].device.sw_version,
		],
		[version, version, version],
	);
});

test("the status says whether an update took or was rolled back", () => {
	const { world, request, status, reboot } = provisionedBoard();
	const after = (action) => {
		action();
		world.run(5000);
		return status().update;
	};
	const upload = () => assert.equal(request("PUT", "/api/firmware", firmwareImage()).status, 202);
	assert.deepEqual(
		[
			after(() => {}),
			after(upload),
			after(reboot),
			after(reboot),
			after(upload),
			after(() => world.run(60_000)),
			after(reboot),
		],
		[null, "installed", "rolled-back", "rolled-back", "installed", "installed", null],
	);
});

test("a board without a key takes a signed update too", () => {
	const { world, request } = provisionedBoard();
	world.run(1000);
	assert.equal(request("PUT", "/api/firmware", signUpdate(firmwareImage(), newKey())).status, 202);
});

test("a board with a key takes only what was signed with it, in pieces of any size", () => {
	const { install } = modulesOn(`
		import device from "embedded:provider/builtin";
		import { FirmwareUpdate } from "signalbox/system/firmware-update";
		export function install(key, file, piece) {
			const update = new FirmwareUpdate(device.board, file.length, key);
			for (let at = 0; at < file.length; at += piece) update.write(file.subarray(at, at + piece));
			update.finish();
		}`);
	const [key, image] = [newKey(), firmwareImage("heltec-v2", { length: 9000 })];
	const signed = signUpdate(image, key);
	const attempt =
		(file, piece = 1000) =>
		() =>
			install(publicKeyOf(key), new Uint8Array(file), piece);
	for (const piece of [1, 71, 72, 1460, image.length, 20_000])
		assert.doesNotThrow(attempt(signed, piece));
	assert.throws(attempt(image), /this file is not signed/);
	assert.throws(attempt(signed.subarray(0, -1)), /this file is not signed/);
	const withSignature = (byte) => Buffer.from(signed).fill(byte, image.length, image.length + 64);
	const changed = Buffer.from(signed).fill(0, 5000, 5004);
	for (const file of [signUpdate(image, newKey()), changed, withSignature(0), withSignature(0xff)])
		assert.throws(attempt(file), /signed with another key/);
});

test("a signing key that cannot be used is named", () => {
	assert.throws(() => signingKey("package.json"), /must name a private key in PEM/);
});

test("the largest firmware goes through at 20 KB/s", () => {
	const { world, connect, requestBytes } = provisionedBoard({ settings: { "display.on": false } });
	world.run(1000);
	const bytes = requestBytes(
		"PUT",
		"/api/firmware",
		firmwareImage("heltec-v2", { length: 0x360000 - 32 }),
	);
	const client = connect();
	for (let at = 0; at < bytes.length; at += 4000) {
		client.send(bytes.subarray(at, at + 4000));
		world.run(200);
	}
	world.runUntil(() => client.closed);
	assert.match(String(client.received), /^HTTP\/1.1 202/);
});
