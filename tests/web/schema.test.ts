import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import { deflateEnd, deflateStart } from "../../modules/system/data/deflate";
import { Random } from "../../simulator/random";
import { provisionedBoard } from "../helpers/rig";

test("the compressed schema is the plain one, with the secrets that are set now", () => {
	const { request, patch } = provisionedBoard();
	const ask = (encodings) =>
		request("GET", "/api/schema", undefined, { "Accept-Encoding": encodings });
	for (const password of ["for-the-broker", null]) {
		patch({ "mqtt.password": password });
		const [compressed, plain] = [ask("gzip, deflate, br"), ask(undefined)];
		assert.equal(compressed.headers["content-encoding"], "deflate");
		assert.ok(Number(compressed.headers["content-length"]) < plain.body.length / 3);
		assert.deepEqual(compressed.json, plain.json);
		assert.equal(compressed.json.secretsSet.includes("mqtt.password"), password !== null);
	}
	for (const encodings of ["gzip", "identity", "gzip, deflate;q=0"])
		assert.equal(ask(encodings).headers["content-encoding"], undefined, encodings);
});

test("zlib reads any text back, whatever the lengths and distances of its repeats", () => {
	const random = new Random(1);
	const upTo = (most) => Math.floor(random.fraction() * (most + 1));
	for (const length of [0, 1, 3, 4, 5, 300, 5000, 80_000]) {
		let start = "";
		while (start.length < length) {
			const from = upTo(start.length);
			start += upTo(2) > 0 ? String.fromCharCode(upTo(127)) : start.slice(from, from + upTo(300));
		}
		const end = random.bytes(upTo(2000));
		const deflated = deflateStart(start);
		const stream = Buffer.concat([new Uint8Array(deflated.buffer), deflateEnd(deflated, end)]);
		assert.deepEqual(inflateSync(stream), Buffer.concat([Buffer.from(start), end]));
	}
	assert.throws(() => deflateStart("Zürich"), /must be ASCII/);
});
