import { decodeBatch } from "signalbox/meter/batch";
import { formatId } from "signalbox/meter/frames";
import type { History } from "signalbox/meter/history";
import { csvOf, pointsOf, type Query, stateOf } from "signalbox/meter/readings";
import { totalsOf } from "signalbox/meter/totals";
import { hexDigits } from "signalbox/settings/fields";
import { freezeGenerators } from "signalbox/system/generators";
import type { TimeZone } from "signalbox/system/time-zone";
import {
	csvDownload,
	DONE,
	HttpError,
	invalid,
	json,
	jsonArray,
	jsonStream,
	queryValue,
	type Request,
	type Response,
	type Route,
	readFields,
} from "signalbox/web/http";
import { changeSettings } from "signalbox/web/settings-routes";
import { badName, isName, readId } from "./requests";
import type { Roster } from "./roster";

interface Context {
	readonly roster: Roster;
	readonly history: History;
	readonly zone: TimeZone;
}

const DAY_SECONDS = 86_400;

export const METER_ROUTES = Object.freeze<Route<Context>[]>(
	[
		{ method: "GET", path: "/api/meters", handle: (role) => jsonStream(jsonArray(states(role))) },
		{ method: "GET", path: "/api/meters/senders", handle: listSenders },
		{ method: "POST", path: "/api/meters/senders", handle: pair },
		{ method: "DELETE", path: "/api/meters/senders", handle: unpair },
		{ method: "GET", path: "/api/meters/history", handle: chart },
		{ method: "GET", path: "/api/meters/history.csv", handle: download },
		{ method: "GET", path: "/api/meters/totals", handle: totals },
	],
	true,
);

function readNumber(request: Request, name: string, fallback: number): number {
	const text = queryValue(request, name);
	if (text !== undefined && !/^\d{1,10}$/.test(text))
		throw new HttpError(422, `${name} must be a whole number of seconds`);
	return text === undefined ? fallback : Number(text);
}

/** No part of a request ever names a file. */
function readQuery(request: Request): Query {
	const id = readId(request);
	const day = queryValue(request, "day");
	if (day === undefined)
		return { id, from: readNumber(request, "from", 0), to: readNumber(request, "to", 0xffffffff) };
	const from = /^\d{4}-\d\d-\d\d$/.test(day) ? Date.parse(`${day}T00:00:00Z`) / 1000 : Number.NaN;
	if (Number.isNaN(from)) throw new HttpError(422, "day must be a date in UTC, such as 2026-01-31");
	return { id, from, to: from + DAY_SECONDS };
}

function chart({ history }: Context, request: Request): Response {
	return jsonStream(
		jsonArray(pointsOf(history, readQuery(request), Math.max(1, readNumber(request, "step", 60)))),
	);
}

function download({ history, zone }: Context, request: Request): Response {
	const query = readQuery(request);
	const day = queryValue(request, "day");
	return csvDownload(
		`meter-${formatId(query.id)}${day ? `-${day}` : ""}.csv`,
		csvOf(history, query, zone),
	);
}

function totals(_: Context, request: Request): Response {
	const period = queryValue(request, "period") ?? "day";
	if (period !== "day" && period !== "hour") throw new HttpError(422, "period must be day or hour");
	return jsonStream(jsonArray(totalsOf(readQuery(request), period)));
}

/** A turn for each sender, since decoding is slow. */
function* states({ roster, history }: Context): Generator<object | undefined> {
	for (const id of roster.idsOf("meter")) {
		const stored = history.latest(id);
		const batch = stored && decodeBatch(stored.payload);
		if (batch) yield stateOf(id, batch);
		yield undefined;
	}
}

function listSenders({ roster }: Context): Response {
	return json(roster.of("meter").map(({ id, name }) => ({ id: formatId(id), name })));
}

/** For a sender whose firmware cannot pair by a code. */
function pair({ roster }: Context, request: Request): Response {
	const fields = readFields(request, ["id", "key", "name"]);
	const [id, key] = [fields.id, fields.key].map((value) =>
		hexDigits(typeof value === "string" ? value : "?"),
	);
	const { name = "" } = fields;
	if (!/^[\da-f]{4}$/.test(id))
		return invalid("id", "id must be the four hex digits that the sender shows");
	if (!/^[\da-f]{32}$/.test(key)) return invalid("key", "key must be 32 hex digits");
	if (!isName(name)) return badName();
	const number = Number.parseInt(id, 16);
	if (roster.findOf("sensor", number)) return invalid("id", `id ${id} is a paired sensor's`);
	return changeSettings(
		() => roster.put(number, { id: number, kind: "meter", key, name }),
		() => DONE,
	);
}

function unpair({ roster }: Context, request: Request): Response {
	const id = readId(request);
	if (!roster.findOf("meter", id)) throw new HttpError(404, `sender ${formatId(id)} is not paired`);
	return changeSettings(
		() => roster.put(id),
		() => DONE,
	);
}

freezeGenerators(states);
