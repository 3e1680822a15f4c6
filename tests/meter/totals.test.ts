import assert from "node:assert/strict";
import { test } from "node:test";
import { HOUR } from "../helpers/lorawan";
import { feedTelegrams } from "../helpers/meter-feed";
import { meterBridge } from "../helpers/meters";
import { modulesOn } from "../helpers/rig";

const DAY = 86_400;
const seconds = (text) => Date.parse(text) / 1000;

function totalsRig() {
	const rig = modulesOn(`
		export * from "signalbox/meter/totals";
		export * from "signalbox/system/time-zone";`);
	const zone = rig.parseTimeZone("CET-1CEST,M3.5.0,M10.5.0/3");
	return {
		...rig,
		add: (id, time, energy, exported = undefined, step = 10) =>
			rig.addToTotals(id, { time, step, energy, exported }, zone),
		read: (id, period) => [...rig.totalsOf({ id, from: 0, to: 2 ** 32 }, period)].filter(Boolean),
	};
}
const wattHours = (totals, key) => totals.map((total) => Math.round(1000 * total[key]));
const sum = (values) => values.reduce((all, value) => all + value, 0);

test("the hours and the day add up to what the meter counted, through a restart", () => {
	const { world, senders, receiver, rows } = meterBridge();
	world.time.at(1.5 * HOUR, () => receiver.board.powerCut(600_000));
	feedTelegrams(world, senders[0].board, 2000, (at) => [9 + at / 1000, 5 + at / 500, 0], 5);
	world.run(100_000);
	const get = (query) => receiver.request("GET", `/api/meters/totals?id=a001${query}`);
	const [first, last] = [rows()[0], rows().at(-1)];
	const counted = (key) => Math.round(1000 * (last[key] - first[key])) / 1000;
	assert.deepEqual(get("").json, [
		{
			ts: seconds("2026-01-15"),
			date: "2026-01-15",
			in_kwh: counted("e_kwh"),
			out_kwh: counted("e_out_kwh"),
		},
	]);
	const nine = seconds("2026-01-15T09:00Z");
	assert.deepEqual(get(`&period=hour&from=${nine}&to=${nine + 3600}`).json, [
		{ ts: nine, date: "2026-01-15", in_kwh: 0.72, out_kwh: 1.44 },
	]);
	assert.equal(get("&period=week").status, 422);
});

test("days are local, with 23 and 25 hours when the clocks change", () => {
	for (const [date, midnight, hours] of [
		["2026-03-29", "2026-03-28T23:00Z", 23],
		["2026-10-25", "2026-10-24T22:00Z", 25],
	]) {
		const { add, read } = totalsRig();
		// 1 Wh each 200 s, in batches that straddle the hours.
		for (let count = 0; count < 900; count += 30) {
			const energy = Array.from({ length: 30 }, (_, at) => count + at);
			add(1, seconds(midnight) - 9000 + 200 * energy[29], energy, undefined, 200);
		}
		const ofDate = (period) => read(1, period).filter((total) => total.date === date);
		assert.deepEqual(wattHours(ofDate("hour"), "in_kwh"), Array(hours).fill(18));
		assert.deepEqual([ofDate("hour")[0].ts, ofDate("day")[0].out_kwh], [seconds(midnight), null]);
		assert.deepEqual(wattHours(ofDate("day"), "in_kwh"), [18 * hours]);
	}
});

test("a new meter's jump is left out, and the energy of a gap counts at its end", () => {
	const { add, read } = totalsRig();
	const noon = seconds("2026-01-15T11:30Z");
	add(1, noon, [5000, 5010]);
	add(1, noon + 20, [3, 5, 8]);
	add(1, noon + 40, [90_000_000, 90_000_100]);
	add(1, noon + 3 * DAY, [90_030_100]);
	assert.deepEqual(
		read(1, "day").map(({ date, in_kwh }) => `${date} ${in_kwh}`),
		["2026-01-15 0.115", "2026-01-18 30"],
	);
});

test("a write that fails at any point around midnight loses and doubles no energy", () => {
	const midnight = seconds("2026-01-15T23:00Z");
	for (let failAt = 0; failAt < 16; failAt++) {
		const { add, read, board } = totalsRig();
		add(1, midnight - 2 * DAY - 100, [0, 7]);
		let moments = 0;
		// As after a power cut, nothing more is written.
		board.flash.onWrite = (key) => {
			if (!key.endsWith("/") && moments++ >= failAt) throw new Error("cut");
		};
		try {
			add(1, midnight + 20, [100, 110, 120, 130, 140]);
		} catch (error) {
			assert.match(error.message, /cut/);
		}
		board.flash.onWrite = undefined;
		add(1, midnight + 40, [150, 160]);
		for (const period of ["day", "hour"])
			assert.equal(sum(wattHours(read(1, period), "in_kwh")), 160, `${period}, ${failAt}`);
	}
});

test("two years of a solar roof's hours fit, and of three meters' days", () => {
	const start = seconds("2026-01-01T12:30Z");
	for (const [ids, period, count] of [
		[[0xa001], "hour", 731 * 24],
		[[0xa001, 0xa002, 0xa003], "day", 731],
	]) {
		const { world, add, read } = totalsRig();
		const random = world.random.fork("years");
		const counters = [0, 0];
		for (let hour = 0; hour <= 731 * 24; hour += period === "day" ? 24 : 1) {
			const isLight = period === "day" || (hour % 24 > 5 && hour % 24 < 21);
			const most = period === "day" ? 60_000 : 8000;
			if (hour > 0) counters[0] += 100 + random.below(most);
			if (hour > 0 && isLight) counters[1] += 100 + random.below(most);
			for (const id of ids) add(id, start + 3600 * hour, [counters[0]], [counters[1]]);
		}
		const totals = read(0xa001, period);
		assert.deepEqual(
			[sum(wattHours(totals, "in_kwh")), sum(wattHours(totals, "out_kwh"))],
			counters,
		);
		assert.ok(totals.length >= count && totals[0].date === "2026-01-01", `${totals.length}`);
	}
});

test("meters that were unpaired leave no more than 32 open days, and keep their totals", () => {
	const { add, read, limitOpenDays, board } = totalsRig();
	for (let id = 0; id <= 32; id++) add(id, seconds("2026-01-15T11:30Z"), [0, 250]);
	limitOpenDays([0]);
	const isOpen = (name) => board.flash.get(`/signalbox/days/open-${name}`) !== undefined;
	assert.deepEqual([isOpen("0000"), isOpen("0001"), read(1, "day")[0].in_kwh], [true, false, 0.25]);
});
