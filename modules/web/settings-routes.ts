import type { FieldError } from "signalbox/settings/settings";
import { describeError } from "signalbox/system/errors";
import { parseTree } from "signalbox/system/json";
import { BACKUP_ROUTES, type BackupContext } from "./backup-routes";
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

type Context = BackupContext & SchemaContext;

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

function patch({ settings }: Context, request: Request): Response {
	const changes = readJson(request, parseTree);
	let warning = "";
	const unsubscribe = settings.changed.subscribe((paths) => {
		warning ||= settings.warnings(paths).join(" ");
	});
	try {
		return changeSettings(
			() => settings.patch(changes),
			() => json(settings, 200, warning ? { "X-Warning": warning } : undefined),
		);
	} finally {
		unsubscribe();
	}
}
