import assert from "node:assert/strict";
import { test } from "node:test";
import { solarDay } from "../experiments/meter";
import { modulesOn } from "../helpers/rig";

const { world, decodeBatch, encodeBatch, encodeWholeBatch, encodeNarrowBatch, Sampler } = modulesOn(
	`export * from "signalbox/meter/batch"; export * from "signalbox/meter/sampler";`,
);
const HEADER = { sender: 0xa001, id: 2, batteryMillivolts: 3900, errors: [0, 0, 0, 0] };
const PLAIN = { ...HEADER, detail: 3, time: 1_768_464_000, step: 10, energy: [5, 5, 5] };
const totalOnly = (watts) => [watts, [0, 0, 0], [0, 0, 0]];
const plain = (value) =>
	JSON.parse(JSON.stringify(value, (_, each) => (ArrayBuffer.isView(each) ? [...each] : each)));

test("schema 2 has the bytes that the manual gives", () => {
	const batch = { ...PLAIN, power: totalOnly([-40_000, -39_999, -40_001]), gas: [300, 300, 302] };
	const bytes = Buffer.from(encodeWholeBatch(batch));
	assert.deepEqual(
		[bytes.toString("hex", 0, 4), bytes.toString("hex", 20)],
		["b3dd0223", "0502" + "fff0040203" + "ac020003"],
	);
});

test("what schema 1 holds is sent in schema 1", () => {
	const batch = { ...PLAIN, power: totalOnly([32_767, 0, -32_768]) };
	assert.deepEqual(encodeWholeBatch(batch), encodeBatch(batch));
});

test("any readings come back from their batches, which fit the frame in both schemas", () => {
	const random = world.random.fork("schemas");
	for (let round = 0; round < 150; round++) {
		const maxLength = 50 + random.below(185);
		const span = [20, 30_000, 3_000_000][round % 3];
		const sent = [];
		const got = [];
		const onBatch = (samples) => {
			const bytes = encodeWholeBatch({ ...HEADER, ...samples });
			const batch = decodeBatch(bytes);
			assert.deepEqual(plain(batch), plain({ ...HEADER, ...samples }));
			assert.ok(Math.max(bytes.length, encodeNarrowBatch(batch)?.length ?? 0) <= maxLength);
			assert.equal(decodeBatch(bytes.subarray(0, -1)), undefined);
			assert.equal(decodeBatch(Uint8Array.of(...bytes, 0)), undefined);
			for (const [at, energy] of batch.energy.entries())
				got.push([energy, batch.power[0][at], batch.exported?.[at], batch.water?.[at]]);
		};
		const options = { minStep: 1, share: 1, isWide: true, airtimeOf: () => 1 };
		const sampler = new Sampler({ ...options, maxLength, onBatch });
		let counts = [round % 5 ? 4e6 : 9e11, 0, 123_456];
		for (let second = 0; second < 70; second++) {
			counts = counts.map((count) => count + random.below(2) * random.below(span));
			if (random.below(40) === 0) counts[1] = 0;
			const phases = [0, 1, 2].map(() => random.below(2 * span + 1) - span);
			const exported = round % 4 ? counts[1] : undefined;
			const litres = round % 2 && second !== 40 ? counts[2] : undefined;
			const reading = { imported: counts[0], exported, water: litres && litres / 1000 };
			const total = phases[0] + phases[1] + phases[2];
			const power = round % 7 ? { total, phases } : { total: phases[0] };
			sampler.add({ ...reading, ...power }, 1e9 + second);
			sent.push([counts[0], phases[0], exported, litres]);
		}
		sampler.flush();
		assert.deepEqual(got, sent);
	}
});

test("schema 1 gets the energy of a batch whose power is too large, and nothing made up", () => {
	const batch = { ...PLAIN, power: totalOnly([0, 35_000, 0]), water: [1, 2, 3] };
	assert.deepEqual(plain(decodeBatch(encodeNarrowBatch(batch))), {
		...PLAIN,
		detail: 5,
		power: totalOnly([0, 0, 0]),
	});
	assert.equal(encodeNarrowBatch({ ...batch, energy: [5e9, 5e9, 5e9] }), undefined);
	assert.throws(() => encodeWholeBatch({ ...batch, water: [3, 2, 1] }), /a counter falls/);
});

test("a solar roof, gas and water take at most 6 bytes a sample", () => {
	const { bytes, samples } = solarDay();
	assert.ok(samples === 8640 && bytes / samples <= 6, `${bytes} for ${samples}`);
});
