import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { imageFolder } from "../../tools/sdk/image";
import { FRAGMENT_PORT, fragmentsOf } from "../helpers/packages";
import { MODELS, newBoard } from "./bench";
import { HEAP_AT_LOWEST } from "./load";
import { openSession } from "./multicast";

const SIZE = 239;
/** At each end of the file. All 13,500 would take the emulator nearly an hour. */
const BY_AIR = 40;
/** As in modules/esp32/flash-8mb/partitions.csv and lorawan/packages/block-store.ts. */
const [SPARE_SLOT, STAMP_BYTES] = [0x400000, 4];

/** Leaves the flash as it would be had the fragments between the two ends come. */
function storeTheMiddle(flashFile, file, count) {
	const flash = readFileSync(flashFile);
	const missingAt = SPARE_SLOT + count * SIZE + STAMP_BYTES;
	for (let index = BY_AIR; index < count - BY_AIR; index++) {
		file.copy(flash, SPARE_SLOT + index * SIZE, index * SIZE, (index + 1) * SIZE);
		flash[missingAt + (index >> 3)] &= ~(1 << (index & 7));
	}
	writeFileSync(flashFile, flash);
}

/** One of the first fragments that the first parity fragment can mend. Each takes the emulator minutes. */
function firstInParity(count) {
	const marked = Buffer.alloc(count * BY_AIR);
	for (let index = 0; index < BY_AIR; index++) marked[index * BY_AIR + index] = 1;
	const parity = fragmentsOf(marked, BY_AIR, 1 / count / 2, 2)[count];
	return Buffer.from(parity, "hex").subarray(-BY_AIR).indexOf(1);
}

test("a signed firmware whose ends come by multicast is mended, and starts", async (t) => {
	const signed = `${imageFolder(MODELS[0])}-signed`;
	const chip = await newBoard(t, MODELS[0], { image: join(signed, "flash.bin") });
	const file = readFileSync(join(signed, "update.bin"));
	const count = Math.ceil(file.length / SIZE);
	const { ask, send, outcome } = await openSession(chip, file, SIZE);
	const fragments = fragmentsOf(file, SIZE, 1 / count / 2, 2);
	const lost = firstInParity(count);
	await send(
		fragments.slice(0, BY_AIR).filter((_, at) => at !== lost),
		130,
	);
	await chip.board.powerOff();
	storeTheMiddle(chip.flashFile, file, count);
	await chip.start(() => chip.board.powerOn());
	await chip.online();
	await chip.pass(8000);
	await send(fragments.slice(count - BY_AIR, count), 130);
	const { missing } = (await chip.status()).lorawan.transfer;
	assert.equal(missing, 1);
	await send(fragments.slice(count), 300);
	const sentAt = chip.world.time.now;
	await chip.until(async () => {
		await chip.pass(1000);
		return (await chip.status()).lorawan.transfer.missing === 0;
	}, 120_000);
	const { lowest } = (await chip.status()).memory.system;
	const seconds = Math.round((chip.world.time.now - sentAt) / 1000);
	t.diagnostic(
		`${count} fragments; a parity fragment takes ${seconds} s; the lowest free heap ${lowest}`,
	);
	assert.ok(lowest >= HEAP_AT_LOWEST);
	await chip.start(
		async () => assert.equal(await outcome(600_000), "Installed a new firmware"),
		60_000,
	);
	await chip.online();
	assert.equal((await chip.status()).update, "installed");
	assert.match(await ask(FRAGMENT_PORT, "0101"), /^0100....00$/);
});
