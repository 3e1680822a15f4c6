// Requests whose text could cost the board more than its length: made-up names, and long runs.

const JSON_ROUTES = [
	["POST", "/api/session"],
	["POST", "/api/messages"],
	["POST", "/api/display"],
	["PUT", "/api/time"],
	["POST", "/api/reset"],
	["POST", "/api/backup"],
	["PATCH", "/api/settings"],
	["POST", "/api/terminal"],
	["POST", "/api/meters/senders"],
];

/** Method, path and body of requests whose JSON has names that no other `round` has. */
export function madeUpNames(round, password) {
	const names = (tag) =>
		Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`${tag}${round}name${at}`, at]));
	return [
		...JSON_ROUTES.map(([method, path], at) => [method, path, { password, ...names(`r${at}`) }]),
		["PATCH", "/api/settings", { wifi: names("w"), [`wifi.x${round}`]: 1 }],
		["PUT", "/api/backup", { signalbox: 1, settings: { mqtt: names("b") }, ...names("f") }],
		["PUT", "/api/timetable", [{ time: "9:05", destination: "Harbour", ...names("t") }]],
	];
}

/** Method, path, body and headers of requests with the longest runs that their limits let through. */
export function longRuns() {
	const run = (character, length = 900) => character.repeat(length);
	const cell = (character) => run(character, 590);
	return [
		["GET", `/${run("a")}`],
		["GET", `/api/status?${run("a")}`],
		["GET", "/api/status", undefined, { Host: run("1") }],
		["GET", "/api/status", undefined, { Host: `a:${run("1")}` }],
		["PATCH", "/api/settings", { lorawan: { appKey: `{${run("1", 3900)}}` } }],
		["PATCH", "/api/settings", { lorawan: { appKey: run(":", 3900) } }],
		["PATCH", "/api/settings", { mqtt: { port: run("1", 3900) } }],
		["PATCH", "/api/settings", { mqtt: { port: `${run(" ", 3900)}x` } }],
		["PATCH", "/api/settings", { mesh: { frequency: run("1", 3900) } }],
		["PATCH", "/api/settings", { meter: { senders: `a001 ${run("1", 32)} ${run("n")}` } }],
		["POST", "/api/terminal", { hex: run("a") }],
		["PUT", "/api/timetable", `${run(" ", 8000)}[]`],
		["PUT", "/api/timetable", `time,destination,stops\n9:05,Harbour,"${cell("a")}"`],
		["PUT", "/api/timetable", `time,destination,(${cell("a")})\n9:05,Harbour,${cell("\x01")}`],
		["PUT", "/api/timetable", `time,destination,platform\n9:05,Harbour,${cell("1")}`],
		["PUT", "/api/timetable", `time,destination\n${cell("*")},Harbour`],
		["PUT", "/api/timetable", `time,destination\n${cell("1")},Harbour`],
	];
}
