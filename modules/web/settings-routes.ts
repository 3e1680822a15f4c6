import type { FieldError, Settings } from "signalbox/settings/settings";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import { parseTree } from "signalbox/system/json";
import { decodeUnicode } from "signalbox/system/text";
import { thaw } from "signalbox/system/thaw";
import type { Auth } from "./auth";
import {
	attachment,
	HttpError,
	json,
	jsonStream,
	parseJson,
	type Request,
	type Response,
	type Route,
	readFields,
	readJson,
} from "./http";

interface Context {
	readonly settings: Settings;
	readonly auth: Auth;
	/** What the schema says of each role. */
	readonly roles?: { readonly descriptions: readonly object[] };
}

const BACKUP_VERSION = 1;

export const SETTINGS_ROUTES = Object.freeze<Route<Context>[]>(
	[
		{
			method: "GET",
			path: "/api/settings",
			handle: ({ settings }) => jsonStream(settings.toJsonPieces()),
		},
		{ method: "PATCH", path: "/api/settings", maxBody: 4096, handle: patch },
		{
			method: "GET",
			path: "/api/schema",
			handle: ({ settings, roles }) =>
				jsonStream(describeSchema(settings, roles?.descriptions ?? [])),
		},
		{ method: "GET", path: "/api/backup", handle: ({ settings }) => backup(settings, false) },
		{ method: "POST", path: "/api/backup", handle: backupWithSecrets },
		{ method: "PUT", path: "/api/backup", maxBody: 8192, handle: restore },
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
	return changeSettings(
		() => settings.patch(changes),
		() => json(settings),
	);
}

/** Whole, it would take a quarter of the heap. */
function* describeSchema(settings: Settings, roles: readonly object[]): Generator<string> {
	const secretsSet: string[] = [];
	yield '{"sections":[';
	for (const [index, { fields, ...about }] of settings.sections.entries()) {
		let lead = `${index > 0 ? "," : ""}${JSON.stringify(thaw(about)).slice(0, -1)},"fields":{`;
		for (const path in fields) {
			if (fields[path].secret && settings.isSet(path)) secretsSet.push(path);
			yield `${lead}"${path}":${JSON.stringify(thaw(fields[path]))}`;
			lead = ",";
		}
		yield "}}";
	}
	yield '],"roles":[';
	for (const [index, role] of roles.entries())
		yield `${index > 0 ? "," : ""}${JSON.stringify(thaw(role))}`;
	yield `],"secretsSet":${JSON.stringify(secretsSet)}}`;
}

function backup(settings: Settings, withSecrets: boolean): Response {
	const text = JSON.stringify(
		{ signalbox: BACKUP_VERSION, settings: settings.backUp(withSecrets) },
		null,
		2,
	);
	return jsonStream([text, "\n"].values(), attachment("signalbox-settings.json"));
}

/** A session left open on a shared computer is not enough for this. */
function backupWithSecrets({ settings, auth }: Context, request: Request): Response {
	if (!auth.isPassword(String(readFields(request, ["password"]).password)))
		throw new HttpError(403, "wrong password");
	return backup(settings, true);
}

function restore({ settings }: Context, { body }: Request): Response {
	let text: string | undefined;
	try {
		text = decodeUnicode(body);
	} catch (error) {
		throw new HttpError(413, describeError(error));
	}
	// In an unknown code page, a password could be misread without anybody noticing.
	if (text === undefined)
		throw new HttpError(400, "the file is not in UTF-8 or UTF-16: save it as UTF-8");
	const file = parseJson(text, "the file", parseTree);
	const [version, stored] =
		file instanceof Map ? [file.get("signalbox"), file.get("settings")] : [];
	if (typeof version !== "number") {
		throw new HttpError(400, 'the file is not a backup: it has no number called "signalbox"');
	}
	if (version !== BACKUP_VERSION) {
		throw new HttpError(400, `the backup has format ${version}, not ${BACKUP_VERSION}`);
	}
	return changeSettings(
		() => settings.restore(stored),
		() => json(settings),
	);
}

freezeGenerators(describeSchema);
