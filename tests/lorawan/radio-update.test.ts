// The firmware in this file is built with a signing key.
import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { signUpdate } from "../../tools/signing";
import { firmwareImage } from "../helpers/firmware-image";
import { fleetBoard } from "../helpers/fleet";
import { FRAGMENT_PORT } from "../helpers/packages";

const newKey = () => generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
const key = newKey();
const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
process.env.SIGNALBOX_SIGNING_KEY = join(folder, "key.pem");
writeFileSync(process.env.SIGNALBOX_SIGNING_KEY, key.export({ type: "pkcs8", format: "pem" }));
after(() => rmSync(folder, { recursive: true }));

const imageFor = (model) => firmwareImage(model, { length: 20_000 });

test("a signed firmware is installed, the board says so and restarts, and the session goes on", () => {
	const { world, board, device, deliver, ask, status } = fleetBoard();
	const { devAddr } = device.session;
	assert.equal(deliver(signUpdate(imageFor("heltec-v2"), key)), "Installed a new firmware");
	world.run(10_000);
	assert.deepEqual([board.slots.running, status().update], [imageFor("heltec-v2"), "installed"]);
	assert.match(ask(FRAGMENT_PORT, "01 01"), /^0100..0000$/);
	assert.deepEqual([board.starts, device.session.devAddr], [2, devAddr]);
});

test("any other firmware is refused by name", () => {
	const { board, deliver } = fleetBoard();
	const image = imageFor("heltec-v2");
	assert.match(deliver(image), /this file is not signed/);
	assert.match(deliver(signUpdate(image, newKey())), /signed with another key/);
	assert.match(deliver(signUpdate(imageFor("t-beam"), key)), /for the board t-beam/);
	assert.match(
		deliver(signUpdate(Buffer.from(image).fill(0, 999, 1004), key)),
		/checksum is wrong/,
	);
	assert.deepEqual([board.slots.running, board.starts], [undefined, 1]);
	const small = fleetBoard({ model: "lilygo-t3" });
	assert.match(small.deliver(signUpdate(imageFor("lilygo-t3"), key)), /update it by cable/);
});
