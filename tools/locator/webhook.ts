import { createHash, timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { CsvLog } from "./csv-log";
import type { Model } from "./estimate";
import { readUplink, type Uplink } from "./events";
import { collection, featureOf } from "./geojson";

const MAX_BODY_BYTES = 262_144;
const MAX_DEVICES = 10_000;

const digest = (text = ""): Buffer => createHash("sha256").update(text).digest();
const refusal = (status: number, error: string): [number, string] => [
	status,
	JSON.stringify({ error }),
];

/** Takes events by POST, and gives each device's latest position by GET. */
export function createWebhook(log: CsvLog, model: Model, token: string | undefined): Server {
	const latest = new Map<string, object>();

	async function answer(request: IncomingMessage): Promise<[status: number, body: string]> {
		const { method, url = "", headers } = request;
		if (token && !timingSafeEqual(digest(headers.authorization), digest(`Bearer ${token}`))) {
			return refusal(401, "this needs the header Authorization: Bearer and the token");
		}
		if (headers.origin !== undefined) return refusal(403, "requests from web pages are refused");
		if (method === "GET") return [200, collection(latest.values())];
		const chunks: Buffer[] = [];
		let length = 0;
		for await (const chunk of request.iterator({ destroyOnReturn: false })) {
			length += chunk.length;
			if (length > MAX_BODY_BYTES) return refusal(413, `an event may hold ${MAX_BODY_BYTES} bytes`);
			chunks.push(chunk);
		}
		let uplink: Uplink | undefined;
		try {
			// ChirpStack names the kind of event in the query.
			if (!/[?&]event=(?!up\b)/.test(url))
				uplink = readUplink(JSON.parse(String(Buffer.concat(chunks))));
		} catch (error) {
			return refusal(
				400,
				`the event cannot be read as JSON of an uplink: ${(error as Error).message}`,
			);
		}
		if (!uplink || !log.add(uplink)) return [204, ""];
		latest.delete(uplink.device);
		const [oldest] = latest.set(uplink.device, featureOf(uplink, model)).keys();
		if (latest.size > MAX_DEVICES) latest.delete(oldest);
		return [204, ""];
	}

	return createServer({ requestTimeout: 10_000 }, async (request, response) => {
		const [status, body] = await answer(request).catch((error: Error) =>
			refusal(500, error.message),
		);
		response
			.writeHead(status, { "Content-Type": "application/json", Connection: "close" })
			.end(body);
	});
}
