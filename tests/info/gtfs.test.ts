import assert from "node:assert/strict";
import { test } from "node:test";
import { readStops, trainsAt } from "../../assets/page/timetable/gtfs";
import { FEED } from "../helpers/gtfs";

async function trainsOf(files) {
	const feed = new Map(
		Object.entries(files).map(([name, text]) => [name, async () => new Blob([text]).stream()]),
	);
	return trainsAt(feed, await readStops(feed), "Middle, Central", Date.UTC(2026, 0, 12));
}

const changed = (name, from, to) => ({ ...FEED, [name]: FEED[name].replaceAll(from, to) });

test("a feed gives the same trains with any line ends, and with empty rows", async () => {
	const expected = await trainsOf(FEED);
	assert.deepEqual(
		expected.map(({ time }) => time),
		["00:10", "06:07", "06:27", "09:05", "10:10"],
	);
	for (const name of Object.keys(FEED))
		for (const end of ["\r", "\r\n", "\n\n", "\n,,,\n"])
			assert.deepEqual(await trainsOf(changed(name, "\n", end)), expected, name);
});

test("a table of a feed that lacks a needed column is refused by name", async () => {
	for (const name of Object.keys(FEED))
		for (const [from, to] of [
			[",", ";"],
			[",", "\t"],
			["_id", "_ID"],
			[/^/g, "Winter\n"],
		])
			await assert.rejects(trainsOf(changed(name, from, to)), {
				message: new RegExp(`^${name} has no column (stop|trip|service)_id\\.`),
			});
});

test("a value that would lose or misplace a train is refused with its row", async () => {
	for (const [name, from, to, problem] of [
		["calendar.txt", "work,1,", "work,1.0,", 'row 2: monday must be 0 or 1, and not "1.0"'],
		[
			"calendar.txt",
			"20260101",
			"2026-01-01",
			'row 2: start_date must be a date such as 20260131, and not "2026-01-01"',
		],
		["calendar_dates.txt", "18,1", "18,yes", 'row 3: exception_type must be 1 or 2, and not "yes"'],
		[
			"stop_times.txt",
			"Z,40",
			"Z,last",
			'row 2: stop_sequence must be a whole number, and not "last"',
		],
		[
			"stop_times.txt",
			"9:05:30",
			"9:05 PM",
			'row 4: departure_time must be a time such as 09:05:00, and not "9:05 PM"',
		],
		[
			"frequencies.txt",
			"1200",
			"20 min",
			'row 2: headway_secs must be a whole number, and not "20 min"',
		],
	])
		await assert.rejects(trainsOf(changed(name, from, to)), { message: `${name}, ${problem}.` });
});
