// One station's trains, from a GTFS feed: https://gtfs.org/documentation/schedule/reference/

import { eachRow, WEEKDAYS } from "./feed-table";
import type { Train } from "./train";
import type { Archive } from "./zip";

export interface Stop {
	name: string;
	readonly parent: string;
	readonly platform: string;
}

interface Call {
	readonly stop: Stop | undefined;
	readonly order: number;
	/** Minutes since the midnight that starts the trip's day. NaN where the feed gives none. */
	readonly arrival: number;
	readonly departure: number;
	readonly headsign: string;
	readonly letsOn: boolean;
	readonly letsOff: boolean;
}

interface Trip {
	readonly calls: Call[];
	headsign?: string;
	/** The days of the week on which it starts, from 0 for Monday. */
	days?: Set<number>;
	/** The times of its first departure, if it repeats. */
	readonly starts: number[];
}

const DAY_MS = 86_400_000;
const [ADDED, NOT_AVAILABLE] = ["1", "1"];

/** By id. A platform has the name of its station. */
export async function readStops(feed: Archive): Promise<Map<string, Stop>> {
	const stops = new Map<string, Stop>();
	await eachRow(feed, "stops.txt", (cell) => {
		const [name, parent, platform] = ["stop_name", "parent_station", "platform_code"].map(cell);
		stops.set(cell("stop_id"), { name, parent, platform });
	});
	for (const stop of stops.values()) stop.name = stops.get(stop.parent)?.name ?? stop.name;
	return stops;
}

/** The trains of the seven days from `firstDay` on, in the order of their times. */
export async function trainsAt(
	feed: Archive,
	stops: Map<string, Stop>,
	station: string,
	firstDay: number,
): Promise<Train[]> {
	const daysByTrain = new Map<string, Set<string>>();
	for (const { calls, headsign, days = [], starts } of await readTrips(
		feed,
		stops,
		station,
		firstDay,
	)) {
		calls.sort((a, b) => a.order - b.order);
		const shifts = starts.length > 0 ? starts.map((start) => start - calls[0].departure) : [0];
		for (const [at, call] of calls.entries()) {
			for (const shift of call.stop?.name === station ? shifts : []) {
				const { minute, ...train } = describeCall(calls, at, shift, headsign);
				if (!train.destination && !train.origin) continue;
				const key = JSON.stringify(train);
				for (const day of days) {
					const name = WEEKDAYS[(day + Math.floor(minute / 1440)) % 7].slice(0, 3);
					daysByTrain.set(key, (daysByTrain.get(key) ?? new Set<string>()).add(name));
				}
			}
		}
	}
	return [...daysByTrain]
		.sort()
		.map(([key, days]) => ({ ...JSON.parse(key), days: [...days].sort().join() }));
}

function describeCall(calls: readonly Call[], at: number, shift: number, tripHeadsign?: string) {
	const { stop, headsign, letsOn, letsOff } = calls[at];
	const names = calls.map((call) => call.stop?.name ?? "");
	const leaves = letsOn && at < calls.length - 1;
	const origin = letsOff && at > 0 ? names[0] : "";
	const minute = shift + timeOf(calls, at, leaves ? "departure" : "arrival");
	// Some feeds have the train's number for a headsign.
	const sign = [headsign, tripHeadsign].find((text) => /\p{L}{3}/u.test(text ?? ""));
	return {
		minute,
		time: clockText(minute),
		destination: leaves ? (sign ?? names[names.length - 1]) : "",
		platform: stop?.platform,
		stops: leaves
			? names.slice(at + 1, -1).filter((_, index) => calls[at + 1 + index].letsOff)
			: [],
		origin,
		arrival: origin && clockText(shift + timeOf(calls, at, "arrival")),
	};
}

/** A feed may give times for the main stops alone. The others lie evenly between those. */
function timeOf(calls: readonly Call[], at: number, kind: "arrival" | "departure"): number {
	let [before, after] = [at, at];
	while (before > 0 && Number.isNaN(calls[before][kind])) before--;
	while (after < calls.length - 1 && Number.isNaN(calls[after][kind])) after++;
	const [from, to] = [calls[before][kind], calls[after][kind]];
	return from + ((to - from) * (at - before)) / (after - before || 1);
}

function minutesOf(text: string): number {
	const [hours, minutes, seconds = 0] = text.split(":").map(Number);
	return 60 * hours + minutes + seconds / 60;
}

function clockText(minute: number): string {
	if (Number.isNaN(minute)) throw new Error("A trip in the feed has no times.");
	return new Date(Math.round(60 * minute) * 1000).toISOString().slice(11, 16);
}

/** The calls are read twice, so that only those of the station's trips are kept. */
async function readTrips(
	feed: Archive,
	stops: Map<string, Stop>,
	station: string,
	firstDay: number,
): Promise<Trip[]> {
	const trips = new Map<string, Trip>();
	await eachRow(feed, "stop_times.txt", (cell) => {
		if (stops.get(cell("stop_id"))?.name === station)
			trips.set(cell("trip_id"), { calls: [], starts: [] });
	});
	await eachRow(feed, "stop_times.txt", (cell) =>
		trips.get(cell("trip_id"))?.calls.push({
			stop: stops.get(cell("stop_id")),
			order: Number(cell("stop_sequence")),
			arrival: minutesOf(cell("arrival_time") || cell("departure_time")),
			departure: minutesOf(cell("departure_time") || cell("arrival_time")),
			headsign: cell("stop_headsign"),
			letsOn: cell("pickup_type") !== NOT_AVAILABLE,
			letsOff: cell("drop_off_type") !== NOT_AVAILABLE,
		}),
	);
	const services = await readServices(feed, firstDay);
	await eachRow(feed, "trips.txt", (cell) => {
		const about = { headsign: cell("trip_headsign"), days: services.get(cell("service_id")) };
		Object.assign(trips.get(cell("trip_id")) ?? {}, about);
	});
	await eachRow(feed, "frequencies.txt", (cell) => {
		const step = Math.max(1, Number(cell("headway_secs")) / 60);
		const end = Math.min(minutesOf(cell("end_time")), 2 * 1440);
		for (let start = minutesOf(cell("start_time")); start < end; start += step)
			trips.get(cell("trip_id"))?.starts.push(start);
	});
	return [...trips.values()];
}

/** The days of that week on which each service runs. */
async function readServices(feed: Archive, firstDay: number): Promise<Map<string, Set<number>>> {
	const week = WEEKDAYS.map((_, count) => {
		const day = new Date(firstDay + count * DAY_MS);
		return {
			date: day.toISOString().slice(0, 10).replace(/-/g, ""),
			weekday: (day.getUTCDay() + 6) % 7,
		};
	});
	const services = new Map<string, Set<number>>();
	await eachRow(feed, "calendar.txt", (cell) => {
		const running = week.filter(
			({ date, weekday }) =>
				cell(WEEKDAYS[weekday]) === "1" && date >= cell("start_date") && date <= cell("end_date"),
		);
		services.set(cell("service_id"), new Set(running.map(({ weekday }) => weekday)));
	});
	await eachRow(feed, "calendar_dates.txt", (cell) => {
		const day = week.find(({ date }) => date === cell("date"));
		if (!day) return;
		const days = services.get(cell("service_id")) ?? new Set();
		days[cell("exception_type") === ADDED ? "add" : "delete"](day.weekday);
		services.set(cell("service_id"), days);
	});
	return services;
}
