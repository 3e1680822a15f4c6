import type { FieldError } from "signalbox/settings/settings";
import type { Backlog } from "signalbox/system/backlog";
import { describeError } from "signalbox/system/errors";
import { parseTree } from "signalbox/system/json";
import { Turns } from "signalbox/system/turns";
import { BACKUP_ROUTES, type BackupContext } from "./backup-routes";
import { gatheredJson } from "./gathered-json";
import {
	HttpError,
	json,
	jsonStream,
	type Request,
	type Response,
	type Route,
	readJson,
} from "./http";
import { answerSchema, type SchemaContext } from "./schema-answer";

type Context = BackupContext & SchemaContext & { readonly backlog?: Backlog };

export const SETTINGS_ROUTES = Object.freeze<Route<Context>[]>(
	[
		{
			method: "GET",
			path: "/api/settings",
			handle: ({ settings }) => jsonStream(settings.toJsonPieces()),
		},
		{ method: "PATCH", path: "/api/settings", maxBody: 4096, handle: patch },
		{ method: "GET", path: "/api/schema", handle: answerSchema },
		...BACKUP_ROUTES,
	],
	true,
);

/** Makes a change to the settings, and answers with its errors or with `answer`. */
export function changeSettings(change: () => FieldError[], answer: () => Response): Response {
	let errors: FieldError[];
	try {
		errors = change();
	} catch (error) {
		throw new HttpError(500, `the settings could not be stored: ${describeError(error)}`);
	}
	return errors.length > 0 ? json({ errors }, 422) : answer();
}

function patch({ settings, backlog }: Context, request: Request): Response {
	const changes = readJson(request, parseTree);
	let warning = "";
	const unsubscribe = settings.changed.subscribe((paths) => {
		warning ||= settings.warnings(paths).join(" ");
	});
	try {
		return changeSettings(
			() => settings.patch(changes),
			() =>
				gatheredJson(
					settings.toJsonPieces(),
					backlog?.turns ?? new Turns(),
					warning ? { "X-Warning": warning } : undefined,
				),
		);
	} finally {
		unsubscribe();
	}
}
