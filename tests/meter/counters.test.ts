import assert from "node:assert/strict";
import { test } from "node:test";
import { feedTelegrams } from "../helpers/meter-feed";
import { meterBridge } from "../helpers/meters";
import { p1 } from "../helpers/telegrams";

const configOf = (broker, key) =>
	JSON.parse(broker.retained.get(`homeassistant/sensor/signalbox_a001/${key}/config`) ?? "null");

test("35 kW, 3 MW fed in and more than 32 bits of Wh reach the broker and the CSV", () => {
	const { world, broker, senders, published, live, rows } = meterBridge();
	const watts = [35_000, 3_000_000, -3_000_000];
	feedTelegrams(world, senders[0].board, 600, (at) => [5e6, 70 + at, watts[Math.floor(at / 200)]]);
	world.run(60_000);
	for (const all of [published(), live(), rows()])
		assert.deepEqual([...new Set(all.map(({ p_w }) => Number(p_w)))], watts);
	const { e_kwh, e_out_kwh, gas_m3 } = published().at(-1);
	assert.deepEqual([e_kwh, e_out_kwh >= 660, gas_m3], [5e6, true, undefined]);
	assert.equal(rows().at(-1).e_out_kwh, e_out_kwh.toFixed(3));
	const { device_class, state_class, unit_of_measurement } = configOf(broker, "e_out_kwh");
	assert.deepEqual(
		[device_class, state_class, unit_of_measurement, configOf(broker, "gas_m3")],
		["energy", "total_increasing", "kWh", null],
	);
});

test("the CSV's last column is the local time, through a change of the clocks", () => {
	const { world, receiver, rows } = meterBridge();
	// The simulation starts on 15 January at 08:00 UTC, and this summer time three minutes later.
	assert.equal(receiver.patch({ time: { zone: "AAA-1BBB,J15/9:03,J300" } }).status, 200);
	world.run(400_000);
	const ahead = rows().map(
		({ ts_utc, time_local }) => Date.parse(`${time_local}Z`) / 1000 - ts_utc,
	);
	assert.deepEqual(
		ahead,
		rows().map(({ ts_utc }) => (ts_utc < 1_768_464_180 ? 3600 : 7200)),
	);
	assert.match(rows().at(-1).time_local, /^2026-01-15 10:05:\d\d$/);
});

test("gas and water from P1 reach the broker, and keep their entities while they are missing", () => {
	const { world, broker, senders, published } = meterBridge();
	const feed = (seconds, ...lines) => {
		for (let count = 0; count < seconds; count++) {
			senders[0].board.feedSerial(Buffer.from(p1("1-0:1.8.0(000002.000*kWh)", ...lines)));
			world.run(1000);
		}
	};
	senders[0].board.serialSource.stopped = true;
	feed(
		60,
		...["0-1:24.1.0(003)", "0-1:24.2.1(260115080000W)(02345.678*m3)"],
		...["0-2:24.1.0(007)", "0-2:24.2.1(260115080000W)(00456.789*m3)"],
	);
	const { gas_m3, water_m3, e_out_kwh } = published().at(-1);
	assert.deepEqual([gas_m3, water_m3, e_out_kwh], [2345.678, 456.789, undefined]);
	feed(400);
	assert.equal(published().at(-1).gas_m3, undefined);
	for (const kind of ["gas", "water"]) {
		const { device_class, state_class, unit_of_measurement, state_topic } = configOf(
			broker,
			`${kind}_m3`,
		);
		assert.deepEqual(
			[device_class, state_class, unit_of_measurement, state_topic],
			[kind, "total_increasing", "m³", "smartmeter/a001/state"],
		);
	}
});
