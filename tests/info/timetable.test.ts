import assert from "node:assert/strict";
import { test } from "node:test";
import { factoryBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

const CSV = 'time,destination,platform,stops\n09:05,Zürich,3,"Aarau, Baden"\n21:05,Malmö,12a,\n';
const TRAINS = [
	{ time: "09:05", destination: "Zürich", platform: "3", stops: ["Aarau", "Baden"] },
	{ time: "21:05", destination: "Malmö", platform: "12a", stops: [] },
];

test("a timetable is read as spreadsheets and people save it", () => {
	const { request } = factoryBoard();
	const files = {
		plain: CSV,
		json: JSON.stringify(TRAINS),
		bom: `\ufeff${CSV.replaceAll("\n", "\r\n")}`,
		utf16: Buffer.from(`\ufeff${CSV.replace(/,(?! )/g, "\t")}`, "utf16le"),
		windows1252: Buffer.from(CSV, "latin1"),
		semicolons:
			"Time;Destination;Platform;Stops\n9:05;Zürich;3;Aarau, Baden\n21:05:00;Malmö;12a;\n;;;\n",
		title: `Winter timetable,,,\n,,,\n${CSV.replace("time,destination", " TIME , Destination")}\n\n`,
		clocks: CSV.replace("09:05", "09.05").replace("21:05", "9:05 PM"),
		"no heading": CSV.slice(CSV.indexOf("\n") + 1),
	};
	for (const [name, file] of Object.entries(files))
		assert.deepEqual(request("PUT", "/api/timetable", file).json, TRAINS, name);
});

test("what is ambiguous is refused with its row, and the old timetable stays", () => {
	const { request, reboot } = factoryBoard();
	request("PUT", "/api/timetable", CSV);
	const cases = [
		["time,destination\n9:05,A\n\n9.5,B", /row 4: "9.5" is a number/],
		["time,destination\n25:00,A", /row 2: "25:00" is not a time/],
		["time,destination\n9:05,", /row 2: the destination is missing/],
		["time,destination,stops\n9:05,A,B,C", /row 2: "C" is in no named column/],
		['time,destination\n9:05,"A', /row 2: a quote is not closed/],
		[`time,destination\n${"9:05,A\n".repeat(1001)}`, /row 1002: .* 1000 trains/],
		[`// Winter\n${JSON.stringify(TRAINS, null, 4)}`, /other text before its list/],
		[`\`\`\`json\r\n${JSON.stringify(TRAINS)}\r\n\`\`\``, /other text before its list/],
		["PK\u0003\u0004", /save it as CSV/],
		[Buffer.concat([Buffer.from(CSV), Buffer.of(0xe9)]), /part of the file is not in UTF-8/],
		[
			Buffer.from("time,destination\n9:05,\xcc\xee\xf1\xea\xe2\xe0", "latin1"),
			/save the file as UTF-8/,
		],
		["", /no row names the columns/],
	];
	for (const [file, cause] of cases)
		assert.match(request("PUT", "/api/timetable", file).json.error, cause);
	reboot();
	assert.deepEqual(request("GET", "/api/timetable").json, TRAINS);
});

test("trains repeat and roll over at midnight, on three panels and a fast clock", () => {
	const panels = {
		"display.second": "detail",
		"display.third": "arrivals",
		"pins.panelData": 22,
		"pins.panelClock": 23,
	};
	const settings = { role: "station", "railway.start": "23:50", "railway.speed": 60, ...panels };
	const { world, board, request, show } = factoryBoard({ settings });
	request(
		"PUT",
		"/api/timetable",
		"time,destination,stops,origin\n23:55,Night,,\n**:58,Shuttle,Mill,\n00:10,Early,,\n00:20,,,Coast",
	);
	const first = show("Departures");
	for (const text of ["23:55", "Night", "23:58", "00:10", "00:58", "01:58"])
		assert.ok(shows(first, text), text);
	assert.ok(
		shows(board.picture(1), "Calling at Mill and Shuttle") && shows(board.picture(2), "Coast"),
	);
	world.run(15_000);
	assert.ok(
		shows(board.picture(), "00:05") &&
			shows(board.picture(), "Early") &&
			!shows(board.picture(), "Night"),
	);
});
