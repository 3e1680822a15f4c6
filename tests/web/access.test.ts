import assert from "node:assert/strict";
import { test } from "node:test";
import { basic, factoryBoard, provisionedBoard } from "../helpers/rig";

test("the owner's password is stored salted, replaces the board's and ends all sessions", () => {
	const hashes = [1, 2].map((seed) => {
		const { request, patch, board, reboot } = provisionedBoard({ seed });
		const [cookie] = request("POST", "/api/session", { password: board.password }).headers[
			"set-cookie"
		].split(";");
		const statusWith = (headers) =>
			request("GET", "/api/status", "", { Authorization: undefined, ...headers }).status;
		assert.equal(statusWith({ Cookie: cookie }), 200);
		patch({ system: { password: "pässword: mine" } });
		assert.equal(statusWith({ Cookie: cookie }), 401);
		reboot();
		assert.deepEqual(
			[board.password, "pässword: mine"].map((guess) =>
				statusWith({ Authorization: basic(guess) }),
			),
			[401, 200],
		);
		return JSON.parse(board.flash.get("signalbox/settings")).data["system.password"];
	});
	assert.ok(hashes[0] !== hashes[1] && !hashes[0].includes("mine"));
});

test("a foreign Host is refused, as a name that was pointed at the board would be", () => {
	const { request } = factoryBoard();
	assert.equal(request("GET", "/api/status", "", { Host: "example.com" }).status, 403);
	assert.equal(request("GET", "/api/status", "", { Origin: "null" }).status, 403);
});

test("no secret is in any answer, on the console or in the log", () => {
	const { world, device, request, patch, board, command } = provisionedBoard();
	const secrets = {
		"mqtt.password": "hush-mqtt",
		"mesh.key": "5e".repeat(16),
		"meter.key": "6f".repeat(16),
	};
	patch(secrets);
	world.run(20_000);
	const paths = ["status", "settings", "schema", "backup", "log", "packets", "messages"];
	const seen = [
		...paths.map((path) => request("GET", `/api/${path}`).body),
		patch({ wifi: { password: "hush" } }).body,
		...["/get", "/status", "/log"].map((line) => command(line)),
		...board.traces,
	].join();
	const all = [
		...Object.values(secrets),
		"hush",
		"signal-box",
		device.appKey,
		device.session.appSKey,
		board.password,
	];
	assert.deepEqual(
		all.filter((secret) => seen.includes(secret)),
		[],
	);
});
