// ESP-IDF's FAT driver on a card's sectors. dosfstools and mtools make the card and read it back.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { SdCard } from "../../simulator/emulator/sd-card";
import { receiverSettings, senderSettings } from "../../simulator/scenarios";
import { newBoard } from "./bench";
import { HEAP_AT_REST, heapAtRest } from "./load";

const KILOBYTES = 65_536;
const ENVIRONMENT = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

/** A card, and the computer that it is put into. It has a file of its owner's. */
function newCard(t, { world }, { fat = 32, isFull = false } = {}) {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const file = join(folder, "card.img");
	const run = (program, ...rest) => String(execFileSync(program, rest, { env: ENVIRONMENT }));
	t.after(() => rmSync(folder, { recursive: true }));
	run("mkfs.fat", "-C", "-F", `${fat}`, file, `${KILOBYTES}`);
	const free = Number(
		run("mdir", "-i", file)
			.match(/([\d ]+) bytes free/)[1]
			.replaceAll(" ", ""),
	);
	writeFileSync(join(folder, "mine.csv"), Buffer.alloc(isFull ? free : 10));
	run("mcopy", "-i", file, join(folder, "mine.csv"), "::");
	const card = new SdCard(readFileSync(file), () => world.time.now, assert.fail);
	function onComputer(program, ...rest) {
		writeFileSync(file, card.image);
		const output = run(program, ...(program === "fsck.fat" ? ["-n"] : ["-i"]), file, ...rest);
		card.image.set(readFileSync(file));
		card.losePower();
		return output;
	}
	return { card, onComputer };
}

const faultOf = async (chip) =>
	(await chip.status()).faults.find(({ part }) => part === "card")?.message ?? "";

async function afterARound(chip) {
	await chip.pass(20_000);
	return faultOf(chip);
}

test("a receiver's card holds each sample once, though it stalls and is pulled, and no frame is missed", async (t) => {
	const chip = await newBoard(t, "lilygo-t3");
	const { board, world } = chip;
	const { card, onComputer } = newCard(t, chip);
	await chip.setUp({ ...receiverSettings(["House"]), "card.on": true, "display.on": false });
	assert.match(await afterARound(chip), /no card answers/);
	let sent = 0;
	const former = world.air.onTransmission;
	world.air.onTransmission = (transmission) => {
		former?.(transmission);
		if (transmission.from === "peer") sent++;
	};
	board.card = Object.assign(card, { writeMs: 200 });
	const sender = world.addBoard({
		id: "peer",
		settings: { ...senderSettings(0), "meter.step": 5 },
	});
	await chip.pass(150_000);
	board.card = undefined;
	await chip.pass(120_000);
	assert.match(await faultOf(chip), /no card answers/);
	card.losePower();
	board.card = card;
	await chip.pass(120_000);
	await chip.until(() => world.air.recent.every(({ signal }) => signal.end < world.time.now));
	sender.powerCut(3_600_000);
	assert.equal(await afterARound(chip), "");
	const { received } = (await chip.status()).radio;
	t.diagnostic(`${received} of ${sent} frames`);
	assert.equal(received, sent);

	const history = String((await chip.request("GET", "/api/meters/history.csv?id=a001")).body);
	const [{ name: year }] = await chip.get("/api/card/files?path=meter-a001");
	const [{ name, size }] = await chip.get(`/api/card/files?path=meter-a001/${year}`);
	const path = `meter-a001/${year}/${name}`;
	assert.ok(history.split("\r\n").length > 30);
	assert.equal(String((await chip.request("GET", `/api/card/file?path=${path}`)).body), history);
	assert.equal((await chip.request("GET", "/api/card/file?path=../mine.csv")).status, 422);
	assert.deepEqual(
		[onComputer("mtype", `::signalbox/${path}`), size, board.starts],
		[history, history.length, 2],
	);
	onComputer("fsck.fat");
});

test("an unformatted and a full card are named, the chat follows later, and 60 KB stay free", async (t) => {
	const chip = await newBoard(t, "lilygo-t3");
	const { board, world } = chip;
	board.card = new SdCard(Buffer.alloc(1024 * KILOBYTES), () => world.time.now, assert.fail);
	await chip.setUp({
		role: "mesh",
		"lorawan.region": "EU868",
		"card.on": true,
		"wifi.keepAccessPoint": true,
		"display.on": false,
	});
	await chip.connectBroker();
	await chip.request("POST", "/api/messages", { text: "Grüße" });
	assert.match(await afterARound(chip), /not formatted as FAT32/);
	const { card, onComputer } = newCard(t, chip, { fat: 16, isFull: true });
	board.card = card;
	assert.match(await afterARound(chip), /the card is full/);
	onComputer("mdel", "::mine.csv");
	assert.equal(await afterARound(chip), "");
	await chip.powerCut();
	await chip.online();
	await chip.request("POST", "/api/messages", { text: "again" });
	const { free } = await heapAtRest(chip, 30_000);
	t.diagnostic(`free ${free}`);
	const files = onComputer("mdir", "-/", "-b", "::signalbox/chat").match(/^.*\.csv$/gm);
	const rows = files.map((path) => onComputer("mtype", path)).join("");
	assert.deepEqual(rows.match(/Grüße|again/g).sort(), ["Grüße", "again"]);
	onComputer("fsck.fat");
	assert.ok(free >= HEAP_AT_REST, `${free}`);
});
