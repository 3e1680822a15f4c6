import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { withParity } from "../../simulator/accessories/household";
import { Random } from "../../simulator/random";
import { damage } from "../helpers/damage";
import { NEEDS_REFERENCE } from "../helpers/reference";
import {
	ENCODERS,
	hdlc,
	notification,
	openReader,
	p1,
	plainText,
	readout,
	sml,
	W,
	WH,
} from "../helpers/telegrams";

const ENERGY = "1-0:1.8.0(12345*kWh)";
const read = (telegram) => openReader().send(telegram);
const kWh = (energy) => p1(`1-0:1.8.0(${energy}*kWh)`);

test("each public telegram gives its values, in any chunking", NEEDS_REFERENCE, () => {
	const root = join(process.env.REFERENCE_DATA, "telegrams");
	const volumes = {
		"dsmr_v2_2.txt": [1.001, undefined],
		"dsmr_v3.txt": [1.001, undefined],
		"dsmr_v5_two_mbus.txt": [246.138, undefined],
		"dsmr_fluvius_v171.txt": [112.384, 872.234],
		"dsmr_unpadded_crc.txt": [undefined, undefined],
	};
	const whole = (value, round) =>
		value === null || value === undefined ? undefined : round(value);
	let count = 0;
	for (const folder of readdirSync(root)) {
		const all = JSON.parse(readFileSync(join(root, folder, "expected.json"), "utf8"));
		for (const [name, expected] of Object.entries(all)) {
			const file = readFileSync(join(root, folder, name));
			const forms =
				expected.framing === "7E1" ? [file, withParity(file.toString("latin1"))] : [file];
			for (const [bytes, size] of forms.flatMap((form) =>
				[1, 48, 10_000].map((each) => [form, each]),
			)) {
				const { send, reader } = openReader();
				send(bytes, size);
				const values = send(bytes, size) ?? reader.partial;
				const {
					importWh = expected.tariff1Wh,
					totalW = expected.importW,
					exportWh,
					phasesW,
				} = expected;
				assert.equal(values.imported, whole(importWh, Math.floor), name);
				if (totalW !== undefined) assert.equal(values.total, whole(totalW, Math.round), name);
				if (exportWh !== undefined)
					assert.equal(values.exported, whole(exportWh, Math.floor), name);
				if (phasesW)
					assert.deepEqual(
						values.phases,
						phasesW[0] === null ? undefined : phasesW.map(Math.round),
						name,
					);
				if (volumes[name]) assert.deepEqual([values.gas, values.water], volumes[name], name);
				assert.equal(reader.counts.damaged, 0, name);
			}
			count++;
		}
	}
	assert.ok(count >= 29);
});

test("the codes, units and layouts of IEC 62056 are read", () => {
	const cases = [
		[["1.8.1(100*kWh)", "1.8.2(200*kWh)", "1.8.3(300*kWh)"], 600_000],
		[["1.8.1(0.0006*kWh)", "1.8.12(0.0006*kWh)"], 1],
		[["1.8.1(1*kWh)1.8.2(2*kWh)16.7(0,5*kW)"], 3000, 500],
		[["1-1:01.08.00(1.5*MWh)", "1-1:1.7.0(0.035*MW)"], 1_500_000, 35_000],
		[["1-2:1.8.0(9*kWh)", "1-1:1.8.0(1*kWh)", "1-1:1.8.0&03(7*kWh)"], 1000],
		[["1.8.0*00(1*kWh)"], 1000],
		[["1.8.0*00(1*kWh)", "1.8.1(2*kWh)"], 2000],
		[["15.8.0(2 kWh)", "15.7.0(+7*W)"], 2000, 7],
		[["1.8.0(2*kWh)", "2.8.0(1*kWh)", "15.7.0(7*W)"], 2000],
		[["1.8.0(230101120000W)(2*KWH)", "21.7.0(5*W)"], 2000, 5],
		[["1.8.0(2*kWh)", "1-0:1.7.255*255(000336.45*W)"], 2000, 336],
		[["1.8.0(2*kWh)", "1.7.0(3*kvar)"], 2000],
		[
			["1.8.0(2*kWh)", "16.7.0(-600*W)", "36.7.0(200*W)", "56.7.0(200*W)", "76.7.0(200*W)"],
			2000,
			-600,
		],
		[["1.8.1(1*kWh)", "1.8.2(error)"], undefined],
	];
	for (const [lines, imported, total] of cases) {
		const reading = read(p1(...lines));
		assert.deepEqual([reading?.imported, reading?.total], [imported, total], `${lines}`);
	}
	assert.equal(read(p1(ENERGY, "2.8.1(1.001*kWh)", "2.8.2(2*kWh)")).eOut, 3.001);
});

test("lines that are not needed are skipped, however long, many or odd", () => {
	const peaks = "(200501000000S)(200423192538S)(03.695*kW)".repeat(13);
	const cases = [
		[`0-0:98.1.0(13)(1-0:1.6.0)(1-0:1.6.0)${peaks}`],
		Array.from({ length: 2000 }, (_, at) => `1-0:1.8.0*${1 + (at % 99)}(1*kWh)`),
		[`0-0:96.13.0(${"3F".repeat(50_000)})`],
		["0-0:96.13.0(Gr\xfc\xdfe! a/b (x)1.8.0(5*kWh))", "no data set", "((", ")", "x".repeat(500)],
	];
	for (const lines of cases) {
		for (const build of [p1, plainText]) {
			const { send, reader } = openReader();
			const telegram = build(...lines, ENERGY, "1-0:1.7.0(1*kW)");
			send(telegram);
			const { imported, total } = send(telegram);
			assert.deepEqual([imported, total, reader.counts.damaged], [12_345_000, 1000, 0]);
		}
	}
});

test("a total that jumps is believed only once it has lasted", () => {
	const state = openReader();
	const believed = (energy, seconds) =>
		Array.from({ length: seconds }, () => state.send(kWh(energy))).filter(Boolean).length;
	assert.deepEqual(
		[
			[12_345, 1],
			[0, 1],
			[12_345, 1],
			[0, 200],
			[12_346, 1],
			[99_999, 30],
			[12_000, 30],
			[12_346, 1],
			[7, 70],
		].map(([energy, seconds]) => believed(energy, seconds)),
		[1, 0, 1, 0, 1, 0, 0, 1, 10],
	);
	// The meter is changed, and the port is silent meanwhile.
	state.now += 600_000;
	assert.equal(believed(2, 5), 3);
	assert.equal(openReader(12_345_000).send(kWh(0)), undefined);
	const withGas = (gas) => state.send(p1("1.8.0(2*kWh)", `0-1:24.2.1(230101120000W)(${gas}*m3)`));
	assert.deepEqual(
		[500, 0, 501].map((gas) => withGas(gas).gas),
		[500, undefined, 501],
	);
});

test("a block with a wrong check character is refused, even if it looks like the last", () => {
	const { send, reader } = openReader();
	const good = readout("ABC5", ENERGY, "1.7.0(100*W)");
	assert.deepEqual(
		[send(good)?.total, send(good.replace("100", "700")), reader.counts.damaged],
		[100, undefined, 1],
	);
});

test("SML's escapes and the makers' faults are read", () => {
	const energy = ["1.8.0", WH, 0, 0x1b1b1b1b1b1b1bn / 0x1000000n];
	for (const filler of ["", "00", "0000", "000000"]) {
		const text = [
			"96.1.0",
			0,
			0,
			`0${(filler.length / 2 + 9).toString(16)}${filler}${"1b".repeat(8)}`,
		];
		assert.equal(read(sml([text, energy])).imported, 0x1b1b1b1b);
	}
	const entries = [
		["1.8.0", WH, 3, "6205"],
		["16.7.0", W, -2, "538025"],
	];
	const makers = [
		{},
		{ maker: "HLY" },
		{ maker: "DZG", serial: 42_000_001 },
		{ maker: "DZG", serial: 60_000_001 },
	];
	assert.deepEqual(
		makers.map((maker) => read(sml(entries, maker)).total),
		[-327, -327, 328, -327],
	);
});

test("a HAN port's hourly energy goes with each power, for three hours", () => {
	const state = openReader();
	const list = (...entries) => state.send(hdlc(notification(entries)));
	assert.deepEqual([list(["1.7.0", W, 0, 280]), state.reader.partial.total], [undefined, 280]);
	const hourly = notification([
		["1.7.0", W, 0, 0],
		["2.7.0", W, 0, 500],
		["1.8.0", WH, 1, 777],
	]);
	assert.equal(
		state.send(Buffer.concat([hdlc(hourly.slice(0, 50), true), hdlc(hourly.slice(50))])).total,
		-500,
	);
	assert.equal(list(["1.7.0", W, 0, 0]), undefined);
	const { imported, total } = list(["1.7.0", W, 0, 90]);
	assert.deepEqual([imported, total], [7770, 90]);
	state.now += 4 * 3_600_000;
	assert.equal(list(["1.7.0", W, 0, 90]), undefined);
});

for (const [protocol, encode] of Object.entries(ENCODERS)) {
	test(`${protocol}: damage and noise give no wrong reading, and the next telegram is read`, () => {
		const random = new Random(protocol);
		const { send, reader, readings } = openReader();
		// The block check is one byte, so it is meant to work with parity.
		const onWire = (bytes) =>
			protocol === "IEC 62056-21" ? withParity(bytes.toString("latin1")) : bytes;
		const sent = new Set();
		let recovered = 0;
		for (let round = 0; round < 3000; round++) {
			const [energy, watts] = [1_000_000 + round, 1000 + random.below(9000)];
			const good = onWire(encode(energy, watts));
			sent.add(`${energy} ${watts}`);
			if (round > 0)
				send(
					round % 4 ? damage(good, random) : random.bytes(random.below(300)),
					1 + random.below(60),
				);
			recovered += Number(send(good)?.imported === energy);
			assert.equal(send(good)?.total, watts, `round ${round}`);
			for (const { imported, total } of readings.splice(0))
				assert.ok(sent.has(`${imported} ${total}`), `round ${round}: ${imported} ${total}`);
		}
		assert.ok(
			reader.protocol === protocol && recovered > 1500 && reader.counts.damaged > 500,
			`${recovered} ${reader.counts.damaged}`,
		);
	});
}

test("any content behind a right checksum throws nothing, and gives only whole numbers", () => {
	const random = new Random("content");
	const spoil = (text) => Buffer.from(damage(Buffer.from(text, "hex"), random)).toString("hex");
	const list = notification([
		["1.7.0", W, 0, 5],
		["1.8.0", WH, 1, 777],
	]);
	const line = Buffer.from("1.8.0(1.5*kWh)0-1:24.2.1(2*m3)").toString("hex");
	let count = 0;
	for (let round = 0; round < 3000; round++) {
		const element = spoil("590000000000001234") || "01";
		for (const telegram of [
			hdlc(spoil(list)),
			sml([["1.8.0", WH, random.below(256), element]]),
			p1(Buffer.from(spoil(line), "hex").toString("latin1")),
		]) {
			const { imported = 0, total = 0 } = read(telegram) ?? {};
			assert.ok(Number.isSafeInteger(imported) && imported >= 0 && Number.isInteger(total));
			count += Number(imported > 0);
		}
	}
	assert.ok(count > 300, `${count}`);
});
