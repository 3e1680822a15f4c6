import { createServer, type IncomingMessage } from "node:http";
import { inlinePage } from "../../tools/inline-page";
import { inProject } from "../../tools/paths";
import { accessoryRoutes } from "./accessory-routes";
import { airRoutes } from "./air-routes";
import type { Bench } from "./bench";
import { boardRoutes } from "./board-routes";
import { type Listening, listenOnLoopback } from "./listen";
import { networkRoutes } from "./network-routes";
import { type Answer, json, Refusal, type Routes } from "./route";

const MAX_BODY_BYTES = 65_536;

export function serveWorkbench(bench: Bench, port: number): Promise<Listening> {
	const page = inlinePage(inProject("simulator/workbench/page"));
	const routes: Routes = {
		"GET /": () => ({ type: "text/html; charset=utf-8", body: page }),
		...boardRoutes(bench),
		...accessoryRoutes(bench),
		...airRoutes(bench),
		...networkRoutes(bench),
	};
	const server = createServer(async (request, response) => {
		let answer: Answer;
		try {
			checkSender(request);
			const body = await readBody(request);
			bench.pacer.catchUp();
			answer = dispatch(routes, request, body);
		} catch (error) {
			response.statusCode = error instanceof Refusal ? error.status : 500;
			answer = json({ error: (error as Error).message });
		}
		response.setHeader("Content-Type", answer.type).setHeader("Cache-Control", "no-store");
		response.end(answer.body);
	});
	return listenOnLoopback(server, port);
}

/** The workbench shows keys and has no password, so other sites must not reach it. */
function checkSender({ headers: { host = "", origin } }: IncomingMessage): void {
	const local = /^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(host);
	if (!local || (origin !== undefined && origin !== `http://${host}`)) {
		throw new Refusal(403, "the workbench answers only its own page and local scripts");
	}
}

async function readBody(request: IncomingMessage): Promise<Buffer> {
	let body = Buffer.alloc(0);
	for await (const chunk of request.iterator({ destroyOnReturn: false })) {
		body = Buffer.concat([body, chunk]);
		if (body.length > MAX_BODY_BYTES)
			throw new Refusal(413, `the body may hold ${MAX_BODY_BYTES} bytes`);
	}
	return body;
}

function dispatch(routes: Routes, { method, url = "" }: IncomingMessage, body: Buffer): Answer {
	const [path, query] = url.split("?");
	const asked = `${method} ${path}`;
	for (const [pattern, handle] of Object.entries(routes)) {
		const match = new RegExp(`^${pattern.replaceAll(".", "\\.").replace(":id", "([^/]+)")}$`).exec(
			asked,
		);
		if (match) return handle({ id: match[1] ?? "", query: new URLSearchParams(query), body });
	}
	throw new Refusal(404, "there is no such route");
}
