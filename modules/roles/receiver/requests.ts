// What the routes for meters and for nodes both read from a request.

import { MAX_NAME_BYTES } from "signalbox/meter/pairing";
import { encodeUtf8 } from "signalbox/system/bytes";
import { hasControls } from "signalbox/system/text";
import { HttpError, invalid, queryValue, type Request, type Response } from "signalbox/web/http";

export function readId(request: Request): number {
	const id = queryValue(request, "id") ?? "";
	if (!/^[\da-f]{4}$/i.test(id)) throw new HttpError(422, "id must be a sender's four hex digits");
	return Number.parseInt(id, 16);
}

export function isName(name: unknown): name is string {
	return (
		typeof name === "string" && !hasControls(name) && encodeUtf8(name).length <= MAX_NAME_BYTES
	);
}

export function badName(): Response {
	return invalid("name", `name must be one line of ${MAX_NAME_BYTES} bytes at most`);
}
