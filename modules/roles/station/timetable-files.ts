// The ways in which a timetable comes and goes: the API, a backup and the radio.

import { Ambiguity, type Choices } from "signalbox/info/ambiguity";
import { COLUMNS, columnOf } from "signalbox/info/headings";
import { StorageError, type Timetable, TimetableDraft } from "signalbox/info/timetable";
import { TimetableReader } from "signalbox/info/timetable-reader";
import { lineOf, Tally, type Train } from "signalbox/info/train";
import { TrainReader } from "signalbox/info/train-reader";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import type { ReceivedFile } from "signalbox/system/raw-flash";
import { csvField } from "signalbox/system/text";
import type { BackedUpList, ListDraft } from "signalbox/web/backup-routes";
import {
	csvDownload,
	HttpError,
	json,
	jsonArray,
	jsonStream,
	queryValue,
	type RequestHead,
	type Response,
	type Route,
	tooLarge,
	type Upload,
} from "signalbox/web/http";

export interface TimetableOwner {
	readonly timetable: Timetable;
	/** Reading a file takes much of the heap, so there is one at a time. */
	isReadingFile: boolean;
	store(draft: TimetableDraft): void;
}

const MAX_FILE_BYTES = 1_048_576;
const PREVIEWED_TRAINS = 8;
const PREVIEWED_BYTES = 1024;
/** About two trains. One takes an estimated 17 ms, so more would overrun a turn. */
const BYTES_IN_A_TURN = 128;
/** What the API tells a program to add to its query. The page has a control for each. */
const ADVICE = Object.freeze({
	charset: "charset=windows-1250, or another",
	columns: "columns=time,destination,… with nothing for one to leave out",
	times: "times=clock or times=fraction",
	commas: "commas=join or commas=split",
});

export const TIMETABLE_ROUTES = Object.freeze<Route<TimetableOwner>[]>(
	[
		{
			method: "GET",
			path: "/api/timetable",
			handle: ({ timetable }) => jsonStream(jsonArray(timetable.trains())),
		},
		{
			method: "GET",
			path: "/api/timetable.csv",
			handle: ({ timetable }) => csvDownload("timetable.csv", csvOf(timetable)),
		},
		{ method: "PUT", path: "/api/timetable", upload: replace },
		{ method: "POST", path: "/api/timetable/preview", upload: preview },
	],
	true,
);

/** With a byte-order mark, so that spreadsheets read it as UTF-8. */
function* csvOf(timetable: Timetable): Generator<string> {
	yield "\ufeffTime,Destination,Platform,Calling at,Origin,Arrival,Status,Repeat,Days\r\n";
	for (const train of timetable.trains()) {
		const { time, destination, platform, stops, origin, arrival, status, repeat, days } = train;
		// The semicolon keeps a comma within the one name.
		const calls = stops.length === 1 && stops[0].includes(",") ? `${stops[0]};` : stops.join("; ");
		const cells = [time, destination, platform, calls, origin, arrival, status, repeat, days];
		yield `${cells.map((cell = "") => csvField(cell)).join(",")}\r\n`;
	}
}

function choicesOf(head: RequestHead): Choices {
	const oneOf = <T extends string>(name: string, ...words: T[]): T | undefined => {
		const word = queryValue(head, name) as T;
		if (word && !words.includes(word)) throw new Error(`${name} must be ${words.join(" or ")}`);
		return word || undefined;
	};
	const declared = /charset="?([\w-]{1,32})/i.exec(head.headers.get("content-type") ?? "")?.[1];
	const columns = queryValue(head, "columns")?.split(/,|%2c/i, 32);
	if (columns?.some((name) => name !== "" && !columnOf(name)))
		throw new Error(`columns must be among ${COLUMNS.join(", ")}`);
	return {
		// Many clients call any text UTF-8.
		charset: queryValue(head, "charset") || (/^utf-?8$/i.test(declared ?? "") ? "" : declared),
		columns,
		times: oneOf("times", "clock", "fraction"),
		commas: oneOf("commas", "join", "split"),
	};
}

/** Reads a request's body. After an error, the rest is only waited for. */
function readBody(
	owner: TimetableOwner,
	head: RequestHead,
	take: (train: Train) => void,
	finish: (reader: TimetableReader | undefined, error: unknown) => Response,
	draft?: TimetableDraft,
): Upload {
	if (head.contentLength > MAX_FILE_BYTES) throw tooLarge(head.contentLength, MAX_FILE_BYTES);
	if (owner.isReadingFile)
		throw new HttpError(503, "the board is reading another timetable", { "Retry-After": "1" });
	let reader: TimetableReader | undefined;
	let failure: unknown;
	const attempt = (work: (opened: TimetableReader) => void): void => {
		if (failure) return;
		try {
			reader ??= new TimetableReader(take, choicesOf(head));
			work(reader);
		} catch (error) {
			failure = error;
		}
	};
	owner.isReadingFile = true;
	return {
		write: (bytes) => attempt((opened) => opened.write(bytes)),
		finish() {
			attempt((opened) => opened.finish());
			return finish(reader, failure);
		},
		close() {
			owner.isReadingFile = false;
			draft?.close();
		},
	};
}

function notStored(error: unknown): HttpError {
	return new HttpError(500, `the timetable could not be stored: ${describeError(error)}`);
}

function refusal(error: unknown): Response {
	const choice = error instanceof Ambiguity ? error.choice : undefined;
	const message = describeError(error) + (choice ? ` (the query takes ${ADVICE[choice]})` : "");
	return json({ error: message, errors: [{ field: "timetable", message }], choice }, 422);
}

function replace(owner: TimetableOwner, head: RequestHead): Upload {
	const draft = new TimetableDraft();
	const finish = (reader: TimetableReader | undefined, error: unknown): Response => {
		if (error instanceof StorageError) throw notStored(error);
		if (error) return refusal(error);
		try {
			owner.store(draft);
		} catch (failure) {
			throw notStored(failure);
		}
		const ignored = encodeURIComponent(reader?.ignored.join(", ").toWellFormed() ?? "");
		const headers = ignored ? { "X-Ignored-Columns": ignored } : undefined;
		return jsonStream(jsonArray(owner.timetable.trains()), headers);
	};
	return readBody(owner, head, (train) => draft.add(train), finish, draft);
}

function preview(owner: TimetableOwner, head: RequestHead): Upload {
	const tally = new Tally();
	const trains: Train[] = [];
	const take = (train: Train): void => {
		const hasRoom = tally.count < PREVIEWED_TRAINS && tally.bytes < PREVIEWED_BYTES;
		tally.add(train);
		if (hasRoom) trains.push(train);
	};
	return readBody(owner, head, take, (reader, error) => {
		const { columns, heading, sample } = reader?.layout ?? {};
		return json({
			count: tally.count,
			trains,
			charset: reader?.charset,
			columns: columns?.map((column, at) => ({
				column: column ?? "",
				heading: heading?.cells[at]?.slice(0, 32),
				example: sample?.[0]?.cells[at]?.slice(0, 32),
			})),
			ignored: reader?.ignored,
			error: error ? describeError(error) : undefined,
			choice: error instanceof Ambiguity ? error.choice : undefined,
		});
	});
}

export function backedUpList(owner: TimetableOwner): BackedUpList {
	const { timetable } = owner;
	return {
		count: timetable.count,
		items: () => timetable.trains(),
		draft: (isPreview) => listDraft(owner, isPreview ? undefined : new TimetableDraft()),
	};
}

function listDraft(owner: TimetableOwner, draft: TimetableDraft | undefined): ListDraft {
	const [reader, tally, stored] = [new TrainReader(), new Tally(), owner.timetable.trains()];
	let isAlike = true;
	return {
		add(text) {
			const train = reader.fromJson(text);
			tally.add(train);
			try {
				const former: Train | undefined = isAlike ? stored.next().value : undefined;
				isAlike = former !== undefined && lineOf(former) === lineOf(train);
				draft?.add(train);
			} catch (error) {
				throw notStored(error);
			}
		},
		differs: () => !isAlike || tally.count !== owner.timetable.count,
		store: () => draft && owner.store(draft),
		close: () => draft?.close(),
	};
}

/** Returns the number of trains. */
export function* installTimetable(
	owner: TimetableOwner,
	file: ReceivedFile,
): Generator<void, number> {
	const draft = new TimetableDraft();
	const reader = new TimetableReader((train) => draft.add(train));
	try {
		for (let at = 0; at < file.length; at += BYTES_IN_A_TURN) {
			reader.write(file.read(at, Math.min(BYTES_IN_A_TURN, file.length - at)));
			yield;
		}
		reader.finish();
		owner.store(draft);
	} finally {
		draft.close();
	}
	return owner.timetable.count;
}

freezeGenerators(csvOf, installTimetable);
