import { bytesRead, type Card, type CardJob, NO_SUCH_FILE, Operation } from "signalbox/card/card";
import { isFileName, isFolderName, pathInRoot, ROOT } from "signalbox/card/paths";
import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import {
	attachment,
	HttpError,
	json,
	queryValue,
	type Request,
	type Response,
	type Route,
	type SlowBody,
} from "signalbox/web/http";

export const CARD_ROUTES = Object.freeze<Route<Card>[]>(
	[
		{ method: "GET", path: "/api/card/files", handle: listFolder },
		{ method: "GET", path: "/api/card/file", handle: download },
	],
	true,
);

const JSON_TYPE = Object.freeze({ "Content-Type": "application/json; charset=utf-8" });
const LINES_IN_A_TURN = 12;

function readPath(request: Request, kind: "folder" | "file"): string {
	const path = pathInRoot((queryValue(request, "path") ?? "").replace(/%2f/gi, "/"), kind);
	if (path !== undefined) return path;
	const example = kind === "file" ? "chat/2026/2026-01-31.csv" : "chat/2026";
	throw new HttpError(422, `path must name a ${kind} inside “${ROOT}”, such as ${example}`);
}

function listFolder(card: Card, request: Request): Response {
	const path = readPath(request, "folder");
	let [position, lead] = [0, "["];
	function* nextEntries(): CardJob<Uint8Array | undefined> {
		if (lead === "") return undefined;
		const passed = yield [Operation.list, path, position];
		if (passed <= 0) {
			const ending = lead === "[" ? "[]" : "]";
			lead = "";
			return encodeUtf8(ending);
		}
		position += passed;
		let text = "";
		for (const [index, line] of (decodeUtf8(bytesRead()) ?? "").split("\n").entries()) {
			const entry = entryOf(line);
			if (entry) [text, lead] = [text + lead + JSON.stringify(entry), ","];
			if (index % LINES_IN_A_TURN === 0) yield;
		}
		return encodeUtf8(text);
	}
	function* head(): CardJob<Response> {
		const isMissing = (yield [Operation.list, path]) === NO_SUCH_FILE;
		// A card that has not been written to yet has no folder of ours.
		if (isMissing && path !== ROOT) return json({ error: "the card has no such folder" }, 404);
		return { status: 200, headers: JSON_TYPE, slowBody: bodyOf(card, nextEntries) };
	}
	return later(card, head());
}

/** Undefined for what the board cannot have written. */
function entryOf(line: string): { name: string; size: number | null } | undefined {
	const [name, size] = line.split("/");
	if (size === "") return isFolderName(name) ? { name, size: null } : undefined;
	return isFileName(name) ? { name, size: Number(size) } : undefined;
}

function download(card: Card, request: Request): Response {
	const path = readPath(request, "file");
	let [position, size] = [0, 0];
	// Rows that are added meanwhile are left out, so the file ends with a whole one.
	function* nextPiece(): CardJob<Uint8Array | undefined> {
		if (position >= size) return undefined;
		const count = yield [Operation.read, path, position];
		if (count <= 0) throw new Error("the file has become shorter");
		const piece = bytesRead().subarray(0, size - position);
		position += count;
		return piece;
	}
	function* head(): CardJob<Response> {
		size = yield [Operation.size, path];
		if (size === NO_SUCH_FILE) return json({ error: "the card has no such file" }, 404);
		const names = path.split("/");
		const name = names.length > 2 ? `${names[1]}-${names.at(-1)}` : names[1];
		const headers = { "Content-Type": "text/csv; charset=utf-8", ...attachment(name) };
		return { status: 200, headers, slowBody: bodyOf(card, nextPiece) };
	}
	return later(card, head());
}

function later(card: Card, job: CardJob<Response>): Response {
	return {
		status: 200,
		later: (answer) =>
			settle(card, job, (outcome) =>
				answer(outcome instanceof Error ? json({ error: describeError(outcome) }, 503) : outcome),
			),
	};
}

function bodyOf(card: Card, nextPiece: () => CardJob<Uint8Array | undefined>): SlowBody {
	return (take) => settle(card, nextPiece(), take);
}

function settle<Result>(
	card: Card,
	job: CardJob<Result>,
	take: (outcome: Result | Error) => void,
): void {
	if (!card.run(reporting(job, take))) take(new Error("the card is busy: try again shortly"));
}

function* reporting<Result>(
	job: CardJob<Result>,
	take: (outcome: Result | Error) => void,
): CardJob {
	let outcome: Result | Error;
	try {
		outcome = yield* job;
	} catch (error) {
		outcome = error as Error;
	}
	take(outcome);
}

freezeGenerators(reporting);
