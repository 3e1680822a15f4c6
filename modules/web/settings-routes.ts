import type { Settings } from "signalbox/settings/settings";
import { describeError } from "signalbox/system/errors";
import { HttpError, json, type Request, type Response, type Route, readJson } from "./http";

export function settingsRoutes(settings: Settings): Route[] {
	return [
		{ method: "GET", path: "/api/settings", handle: () => json(settings) },
		{ method: "PATCH", path: "/api/settings", handle: (request) => patch(settings, request) },
		{ method: "GET", path: "/api/schema", handle: () => json(describeSchema(settings)) },
	];
}

function patch(settings: Settings, request: Request): Response {
	const changes = readJson(request);
	try {
		const errors = settings.patch(changes);
		return errors.length > 0 ? json({ errors }, 422) : json(settings);
	} catch (error) {
		throw new HttpError(500, `the settings could not be stored: ${describeError(error)}`);
	}
}

function describeSchema(settings: Settings): object {
	const secretsSet = settings.sections.flatMap(({ fields }) =>
		Object.keys(fields).filter((path) => fields[path].secret && settings.isSet(path)),
	);
	return { sections: settings.sections, secretsSet };
}
