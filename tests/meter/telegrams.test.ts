import assert from "node:assert/strict";
import { test } from "node:test";
import { Household, withParity } from "../../simulator/accessories/household";
import { Random } from "../../simulator/random";
import { damage } from "../helpers/damage";
import { modulesOn } from "../helpers/rig";

const meter = modulesOn(
	`export * from "signalbox/meter/telegram-reader"; export * from "signalbox/meter/batch";`,
);

function openReader() {
	const state = { now: 0, readings: [] };
	return Object.assign(state, {
		reader: new meter.TelegramReader(
			() => state.now,
			(reading) => state.readings.push(reading),
		),
	});
}

const telegram = (...lines) => ["/ABC5METER", "", ...lines, "!"].join("\r\n");

function withCrc(text) {
	let crc = 0;
	for (const byte of Buffer.from(text)) {
		crc ^= byte;
		for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
	}
	return text + crc.toString(16).toUpperCase().padStart(4, "0");
}

test("the spellings of real meters are read, in any chunking, as 7E1 and 8N1", () => {
	const cases = [
		[
			telegram(
				"1-0:0.0.0*255(1ABC0012345)",
				"1-0:1.8.0*255(004711.12345678*kWh)",
				"1-0:16.7.0*255(-000123.45*W)",
			),
			4_711_123,
			-123,
		],
		[
			telegram("1-0:1.8.0.255(4711123.0*Wh)", "1-0:1.7.0.255(0.500*kW)", "1-0:2.7.0.255(0.750*kW)"),
			4_711_123,
			-250,
		],
		[telegram("1.8.0(004711.1)", "1.8.0*01(004000.0)"), 4_711_100, undefined],
		[
			telegram("1-0:1.8.0(1*kWh)", "1-0:21.7.0(10*W)", "1-0:41.7.0(20*W)", "1-0:61.7.0(-40*W)"),
			1000,
			-10,
		],
		[
			withCrc(
				telegram(
					"1-0:1.8.1(000001.001*kWh)",
					"1-0:1.8.2(000002.002*kWh)",
					"0-1:24.2.1(101209112500W)(12785.123*m3)",
					"1-0:1.7.0(01.193*kW)",
				),
			),
			3003,
			1193,
		],
	];
	for (const [text, imported, total] of cases) {
		for (const encode of [withParity, Buffer.from]) {
			for (const size of [1, 7, 1000]) {
				const { reader, readings } = openReader();
				const bytes = new Uint8Array(encode(`1*W)\r\n!\r\n${text}\r\n${text}\r\n`));
				for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
				assert.deepEqual(
					[readings.at(-1)?.imported, readings.at(-1)?.total, reader.counts.damaged],
					[imported, total, 0],
					text,
				);
			}
		}
	}
});

test("a flipped, lost or doubled byte never becomes a wrong value", () => {
	const random = new Random("telegrams");
	const household = new Household(random);
	const state = openReader();
	for (let round = 0; round < 20_000; round++) {
		household.advance(1);
		state.now += 1000;
		const bytes = [...withParity(household.telegram())];
		const at = random.below(bytes.length);
		const faults = [[bytes[at] ^ (1 << random.below(8))], [], [bytes[at], bytes[at]]];
		if (round % 4 === 3) bytes.splice(at, 1, ...faults[random.below(3)]);
		state.reader.push(Uint8Array.from(bytes));
		for (const { imported, total, phases = household.phases } of state.readings.splice(0)) {
			assert.deepEqual(
				[imported, total, phases],
				[Math.floor(household.wattHours), household.watts, household.phases],
				`round ${round}`,
			);
		}
	}
	const { read, damaged } = state.reader.counts;
	assert.ok(read > 14_000 && damaged > 2000, `${read} read, ${damaged} damaged`);
});

test("with a CRC, no damage of any kind gets through, and noise does no harm", () => {
	const random = new Random("crc");
	const { reader, readings } = openReader();
	const good = Buffer.from(
		`${withCrc(telegram("1-0:1.8.0(004711.123*kWh)", "1-0:1.7.0(01.193*kW)"))}\r\n`,
	);
	for (let round = 0; round < 10_000; round++) {
		reader.push(
			new Uint8Array(
				round % 3
					? damage(good, random)
					: Buffer.concat([random.bytes(random.below(500)), Buffer.from("\n"), good]),
			),
		);
	}
	assert.ok(
		readings.length > 3000 &&
			readings.every(({ imported, total }) => imported === 4_711_123 && total === 1193),
	);
});

test("a batch has the reference's layout", () => {
	const header = {
		detail: 1,
		sender: 0xa001,
		id: 2,
		time: 0x01020304,
		step: 10,
		batteryMillivolts: 3960,
		errors: [1, 2, 300, 3],
	};
	const bytes = meter.encodeBatch({
		...header,
		energy: [1000, 1300],
		power: [
			[-1, 0],
			[5, 3],
			[0, 64],
		],
	});
	assert.equal(
		bytes.toHex(),
		"b3dd010101a00200040302010a02780f0102ff03" + "e8030000ac02" + "ffff02" + "050003" + "00008001",
	);
});

test("any batch comes back as it went in, and damaged ones throw nothing", () => {
	const random = new Random("batches");
	for (let round = 0; round < 3000; round++) {
		const length = 1 + random.below(30);
		const column = (limit) => Array.from({ length }, () => random.below(limit));
		const batch = {
			detail: 1,
			sender: random.below(65_536),
			id: random.below(65_536),
			time: random.below(2 ** 32),
			step: 1 + random.below(255),
			batteryMillivolts: random.below(5000),
			errors: [0, 1, 2, 3],
			energy: column(2 ** (1 + random.below(32))).sort((a, b) => a - b),
			power: [0, 1, 2].map(() => column(65_536).map((watts) => watts - 32_768)),
		};
		const bytes = meter.encodeBatch(batch);
		const { energy, power, ...header } = meter.decodeBatch(bytes);
		assert.deepEqual(
			{ ...header, energy: [...energy], power: power.map((phase) => [...phase]) },
			batch,
		);
		assert.equal(meter.decodeBatch(bytes.subarray(0, random.below(bytes.length))), undefined);
		const other = meter.decodeBatch(new Uint8Array(damage(bytes, random)));
		assert.ok(!other || other.energy.every(Number.isInteger));
	}
	assert.throws(
		() => meter.encodeBatch({ energy: [2, 1], power: [], step: 1, errors: [] }),
		/energy falls/,
	);
});
