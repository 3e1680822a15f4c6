import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { imageFolder } from "../../tools/sdk/image";
import { FRAGMENT_PORT, fragmentsOf } from "../helpers/packages";
import { MODELS, newBoard } from "./bench";
import { HEAP_AT_LOWEST } from "./load";
import { openSession } from "./multicast";

const SIZE = 239;

test("a whole signed firmware comes by multicast, is mended, and starts", async (t) => {
	const signed = `${imageFolder(MODELS[0])}-signed`;
	const chip = await newBoard(t, MODELS[0], { image: join(signed, "flash.bin") });
	const file = readFileSync(join(signed, "update.bin"));
	const count = Math.ceil(file.length / SIZE);
	const { ask, send, outcome } = await openSession(chip, file, SIZE);
	const fragments = fragmentsOf(file, SIZE, 0.002, 2);
	await send(
		fragments.slice(0, count).filter((_, at) => at % 2000 !== 7),
		130,
	);
	const { missing } = (await chip.status()).lorawan.transfer;
	await send(fragments.slice(count), 5000);
	const { lowest } = (await chip.status()).memory.system;
	t.diagnostic(`${count} fragments, ${missing} of them mended; the lowest free heap ${lowest}`);
	assert.ok(missing >= count / 2000 && lowest >= HEAP_AT_LOWEST);
	await chip.start(
		async () => assert.equal(await outcome(600_000), "Installed a new firmware"),
		60_000,
	);
	await chip.online();
	assert.equal((await chip.status()).update, "installed");
	assert.match(await ask(FRAGMENT_PORT, "0101"), /^0100....00$/);
});
