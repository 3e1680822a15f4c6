import { TRANSFER_RECORD } from "signalbox/lorawan/session-store";
import { boardEui } from "signalbox/net/network";
import type { NearbyNetwork } from "signalbox/net/scan";
import { MessageError } from "signalbox/roles/role";
import { updateKey } from "signalbox/system/build";
import { encodeUtf8 } from "signalbox/system/bytes";
import { describeError } from "signalbox/system/errors";
import { FirmwareUpdate, ImageError } from "signalbox/system/firmware-update";
import {
	DONE,
	HttpError,
	invalid,
	json,
	jsonArray,
	jsonStream,
	oneInATurn,
	type Request,
	type RequestHead,
	type Response,
	type Route,
	readFields,
	type Upload,
} from "signalbox/web/http";
import type { LiveFeed } from "signalbox/web/live-feed";
import { inFlash, servePage } from "signalbox/web/page-route";
import { acceptWebSocket } from "signalbox/web/websocket";
import type { App } from "./app";
import { factoryReset } from "./factory-reset";
import { statusOf } from "./status";

export interface WebContext {
	readonly app: App;
	readonly live: LiveFeed;
	/** The last Wi-Fi scan, until it is fetched. */
	scanned: readonly NearbyNetwork[] | "scanning" | undefined;
	uploading: boolean;
}

const RESTARTING: Response = Object.freeze({ status: 202 });
const MAX_DISPLAY_BYTES = 240;

export const BOARD_ROUTES = Object.freeze<Route<WebContext>[]>(
	[
		{ method: "GET", path: "/", openTo: "anyone", handle: servePage },
		{
			method: "POST",
			path: "/api/session",
			openTo: "anyone",
			handle: ({ app }, request) => app.auth.logIn(readFields(request, ["password"]).password),
		},
		{
			method: "DELETE",
			path: "/api/session",
			handle: ({ app }, request) => app.auth.logOut(request),
		},
		{ method: "GET", path: "/api/status", handle: ({ app }) => json(statusOf(app)) },
		{
			method: "GET",
			path: "/api/live",
			handle: ({ live }, request) => acceptWebSocket(request, (socket) => live.add(socket)),
		},
		{
			method: "GET",
			path: "/api/log",
			handle: ({ app }) => jsonStream(jsonArray(app.log.entries())),
		},
		{
			method: "GET",
			path: "/api/packets",
			handle: ({ app }) => jsonStream(jsonArray(app.packets.entries())),
		},
		{
			method: "GET",
			path: "/api/airtime",
			handle: ({ app }) => jsonStream(jsonArray(app.airtime.usage())),
		},
		{ method: "GET", path: "/api/messages", openTo: "guests", handle: listMessages },
		{ method: "POST", path: "/api/messages", openTo: "guests", maxBody: 4096, handle: postMessage },
		{ method: "POST", path: "/api/display", handle: useDisplay },
		{ method: "GET", path: "/api/wifi", handle: scan },
		{ method: "GET", path: "/api/eui", handle: ({ app }) => json({ eui: boardEui(app.identity) }) },
		{ method: "PUT", path: "/api/time", handle: setTime },
		{ method: "GET", path: "/api/decoder.js", handle: serveDecoder },
		{ method: "PUT", path: "/api/firmware", upload: uploadFirmware },
		{ method: "POST", path: "/api/restart", handle: restart },
		{ method: "POST", path: "/api/reset", handle: reset },
	],
	true,
);

/** Throws a MessageError. */
export function sendMessage(app: App, text: string, to?: string, nick?: string): void {
	const { running } = app.roles;
	if (text.trim() === "") throw new MessageError("the text is empty");
	if (!text.isWellFormed() || text.includes("\0"))
		throw new MessageError("the text holds a broken character");
	if (running.send) running.send(text, to, nick);
	else if (app.roles.role?.messages?.isChat)
		throw new MessageError(running.diagnosis() ?? "the radio is not ready", 409);
	else if (encodeUtf8(text).length <= MAX_DISPLAY_BYTES) app.showMessage("owner", text);
	else throw new MessageError(`the display takes ${MAX_DISPLAY_BYTES} bytes of text`);
}

function listMessages({ app }: WebContext): Response {
	const stored = app.roles.running.messages?.();
	return jsonStream(jsonArray(stored ? oneInATurn(stored) : [...app.inbox.messages]));
}

function postMessage({ app }: WebContext, request: Request): Response {
	const { text, to = "", nick = "" } = readFields(request, ["text", "to", "nick"]);
	for (const [name, value] of Object.entries({ text, to: to ?? "", nick })) {
		if (typeof value !== "string") return invalid(name, `${name} must be text`);
	}
	try {
		sendMessage(app, text as string, (to as string) || undefined, (nick as string) || undefined);
	} catch (error) {
		if (!(error instanceof MessageError)) throw error;
		if (error.status === 422) return invalid("text", error.message);
		throw new HttpError(error.status, error.message);
	}
	return json({ queued: true });
}

function useDisplay({ app: { panel } }: WebContext, request: Request): Response {
	const { page, input } = readFields(request, ["page", "input"]);
	if (!panel) throw new HttpError(409, "the display is off in safe mode");
	if (input === "next" || input === "previous" || input === "select") panel.handle(input);
	else if (input !== undefined) return invalid("input", "input must be next, previous or select");
	else if (!panel.showPage(String(page)))
		return invalid("page", "page must be one of the status's display.pages");
	return DONE;
}

function scan(context: WebContext): Response {
	const { scanned } = context;
	if (typeof scanned === "object") {
		context.scanned = undefined;
		return json(scanned);
	}
	context.scanned = "scanning";
	if (scanned === undefined) {
		context.app.network.scanner.scan((networks) => {
			context.scanned = networks;
		});
	}
	return json([], 202, { "Retry-After": "1" });
}

function setTime({ app }: WebContext, request: Request): Response {
	const { now } = readFields(request, ["now"]);
	const isSet = typeof now === "number" && app.time.set(now, "owner");
	return isSet ? DONE : invalid("now", "now must be Unix milliseconds, from 2024 to 2099");
}

function serveDecoder(): Response {
	const headers = { "Content-Type": "text/plain; charset=utf-8", "Content-Encoding": "gzip" };
	return { status: 200, headers, body: inFlash("decoder.gz") };
}

function restart({ app }: WebContext): Response {
	app.life.confirm();
	app.life.restart();
	return RESTARTING;
}

function reset({ app }: WebContext, request: Request): Response {
	if (readFields(request, ["erase"]).erase !== true)
		return invalid("erase", "erase must be true: this deletes the settings and all history");
	factoryReset(app);
	return RESTARTING;
}

function uploadFirmware(context: WebContext, { contentLength }: RequestHead): Upload {
	const { board, life, log, used, store } = context.app;
	const guard = <T>(step: () => T): T => {
		try {
			return step();
		} catch (error) {
			if (error instanceof ImageError) throw new HttpError(422, error.message);
			throw new HttpError(500, `the firmware could not be written: ${describeError(error)}`);
		}
	};
	if (context.uploading || life.restarting) throw new HttpError(409, "another update is under way");
	// The boot loader takes no update while the running firmware is still on trial.
	life.confirm();
	const update = guard(() => new FirmwareUpdate(board, contentLength, updateKey()));
	context.uploading = true;
	return {
		write(bytes) {
			used.emit();
			guard(() => update.write(bytes));
			// A file that is coming over LoRaWAN lies in the same slot, and is lost.
			if (update.hasWritten && store.read(TRANSFER_RECORD)) store.delete(TRANSFER_RECORD);
		},
		finish() {
			guard(() => update.finish());
			log.info("A new firmware is installed");
			life.restart();
			return RESTARTING;
		},
		close() {
			context.uploading = false;
			update.close();
		},
	};
}
