import assert from "node:assert/strict";
import { test } from "node:test";
import { ed25519 } from "@noble/curves/ed25519";
import { MODELS, newBoard } from "./bench";
import { HEAP_AT_LOWEST } from "./load";

const MESH = { "lorawan.region": "EU868", role: "mesh", "display.on": false };

const namesAt = async (chip) => (await chip.get("/api/chat")).recipients.map(({ name }) => name);
const lastMessage = async (chip) => (await chip.get("/api/messages")).at(-1);

/** Asks every two seconds, so that the emulator can hurry in between. */
const soon = (chip, condition) =>
	chip.until(async () => {
		await chip.pass(2000);
		return condition();
	}, 400_000);

test("it learns a far node's name, and writes to it round a link that works one way", async (t) => {
	const chip = await newBoard(t, MODELS[0]);
	const { world, board } = chip;
	await chip.setUp({ ...MESH, "mesh.nick": "chip" });
	const [, far] = ["relay", "far"].map((id) =>
		world.addBoard({ id, settings: { ...MESH, "mesh.nick": id } }),
	);
	world.air.setOneWay(board.id, "far", undefined);
	await soon(chip, async () => (await namesAt(chip)).includes("far"));
	await chip.request("POST", "/api/messages", { text: "the long way", to: "far" });
	await soon(chip, async () => (await lastMessage(chip)).state === "delivered");
	await chip.request("POST", "/api/messages", { text: "to everyone" });
	await soon(chip, () => far.console.includes("<chip> to everyone"));
	assert.equal((await lastMessage(chip)).relayed, true);
	assert.match(far.console, /<chip> the long way/);
	assert.equal((await chip.get("/api/mesh")).find(({ nick }) => nick === "far").distance, 2);
});

for (const [network, model, keyBytes] of [
	["meshtastic", MODELS[0], 32],
	["meshcore", "t-beam-sx1262", 16],
]) {
	test(`${model}: on ${network}, it gives its name and chats on a private channel`, async (t) => {
		const chip = await newBoard(t, model);
		const key = Buffer.alloc(keyBytes, "key").toString("base64");
		const settings = { ...MESH, "mesh.network": network, "mesh.channelKey": key };
		const frames = () =>
			chip.world.air.recent
				.filter(({ from }) => from === chip.board.id)
				.map(({ signal }) => signal);
		await chip.setUp({ ...settings, "mesh.nick": "chip" });
		const from = chip.world.time.now;
		const peer = chip.world.addBoard({
			id: "peer",
			settings: { ...settings, "mesh.nick": "peer" },
		});
		await soon(chip, () => frames().length > 0);
		t.diagnostic(`its name goes out after ${Math.round((frames()[0].start - from) / 1000)} s`);
		if (network === "meshcore") {
			const advert = Buffer.from(frames()[0].bytes).subarray(2);
			const signed = Buffer.concat([advert.subarray(0, 36), advert.subarray(100)]);
			assert.ok(ed25519.verify(advert.subarray(36, 100), signed, advert.subarray(0, 32)));
		}
		await chip.request("POST", "/api/messages", { text: "Grüße" });
		await soon(chip, () => peer.console.includes("<chip> Grüße"));
		await chip.patch({ display: { on: true } });
		peer.type("Heard you\r");
		await chip.showing("Heard you");
		assert.equal((await lastMessage(chip)).private, true);
		const { faults, memory } = await chip.status();
		assert.deepEqual([faults, memory.system.lowest >= HEAP_AT_LOWEST], [[], true]);
	});
}
