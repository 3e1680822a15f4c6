import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { findProgram } from "../../tools/find-program";
import { clientOn } from "../helpers/other-meshes";

const DECODER = findProgram("meshcore-decoder");
const PUBLIC_KEY = "8b3387e9c5cdea6ac9e5edbaa115cd72";
const PRIVATE_KEY = "c4".repeat(16);
/** MeshCore's own documents give it for the channel #test. */
const HASHTAG_KEY = "9cd8fcf22a47333b591d96a2b848b73f";
const [ADVERT, CHANNEL_TEXT] = [4, 5];

const decode = (frame, key = PUBLIC_KEY) =>
	JSON.parse(execFileSync(DECODER, ["decode", frame.toString("hex"), "--json", "--key", key]));

/** The packets that the decoder's package publishes, in its README and its tests. */
function examples() {
	const root = join(realpathSync(DECODER), "../..");
	const files = ["README.md", ...readdirSync(join(root, "tests")).map((name) => `tests/${name}`)];
	const text = files.map((file) => readFileSync(join(root, file), "utf8")).join();
	const packets = new Set(text.toLowerCase().match(/\b1[145](?:[\da-f]{2}){20,250}\b/g));
	return [...packets].map((hex) => Buffer.from(hex, "hex"));
}

test("the decoder reads our text on the public, a private and a hashtag channel", () => {
	for (const [key, settings] of [
		[PUBLIC_KEY, {}],
		[PRIVATE_KEY, { "mesh.channelKey": PRIVATE_KEY }],
		[HASHTAG_KEY, { "mesh.channel": "#test" }],
	]) {
		const client = clientOn("meshcore", settings);
		client.request("PUT", "/api/time", { now: 1_800_000_000_000 });
		// The last fills a frame, and the one before ends with a block.
		for (const text of ["Grüße: ☕", "four", "x".repeat(153)]) {
			const { isValid, routeType, payload } = decode(client.frameOf(text), key);
			const { sender, message, timestamp } = payload.decoded.decrypted;
			assert.deepEqual([isValid, routeType, sender, message], [true, 1, "Jörg", text]);
			assert.ok(Math.abs(timestamp - 1_800_000_000) < 60);
		}
	}
});

test("the decoder finds our advert's signature right, and a changed one wrong", () => {
	const frame = clientOn("meshcore").nextFrame();
	const { signatureValid, appData } = decode(frame).payload.decoded;
	assert.deepEqual([signatureValid, appData.name, appData.deviceRole], [true, "Jörg", 1]);
	frame[frame.length - 1] ^= 1;
	assert.equal(decode(frame).payload.decoded.signatureValid, false);
});

test("we read the decoder's published packets as it does", (t) => {
	const counts = { names: 0, texts: 0 };
	for (const frame of examples()) {
		const { payloadType, payload } = decode(frame);
		const { appData, decrypted } = payload.decoded ?? {};
		const client = clientOn("meshcore");
		client.receive(frame);
		if (payloadType === ADVERT && appData?.name) {
			assert.deepEqual(
				client.routes().map(({ nick }) => nick),
				[appData.name],
			);
			counts.names++;
		}
		const isText = payloadType === CHANNEL_TEXT && decrypted !== undefined;
		assert.deepEqual(client.lines(), isText ? [`${decrypted.sender}: ${decrypted.message}`] : []);
		counts.texts += Number(isText);
	}
	t.diagnostic(JSON.stringify(counts));
	assert.ok(counts.names > 0 && counts.texts > 0);
});
