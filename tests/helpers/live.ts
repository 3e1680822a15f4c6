import { setTimeout as sleep } from "node:timers/promises";
import { startSimulation } from "../../simulator/simulation";
import { decodePng } from "../../simulator/workbench/picture-png";

import { basic } from "./rig";

/** A simulation on real sockets that ends with the test. A crash or a violation fails the test. */
export async function liveSimulation(t, options) {
	const problems = [];
	const simulation = await startSimulation({
		port: 0,
		onProblem: (error) => problems.push(error),
		...options,
	});
	t.after(() => {
		simulation.close();
		if (problems.length > 0) throw problems[0];
	});
	const { url } = simulation;
	return {
		...simulation,
		get: async (path) => (await fetch(url + path)).json(),
		post: (path, body = {}) => fetch(url + path, { method: "POST", body: JSON.stringify(body) }),
		async screen(id) {
			const response = await fetch(`${url}/api/boards/${id}/screen.png`);
			return decodePng(Buffer.from(await response.arrayBuffer()));
		},
	};
}

/** For what happens in another process or in real time. Resolves to the first truthy value. */
export async function eventually(read, limit = 60_000) {
	const end = Date.now() + limit;
	while (Date.now() < end) {
		const value = await read();
		if (value) return value;
		await sleep(40);
	}
	throw new Error(`never came true: ${read}`);
}

/** Calls one of the simulation's boards as a script would, and gives the JSON of its answer, if it has any. */
export function boardApi(simulation, id) {
	const { board, url } = simulation.bench.boards.find((entry) => entry.board.id === id);
	return async (method, path, body?) => {
		const headers = { Authorization: basic(board.password) };
		const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
		const text = await response.text();
		return text === "" ? undefined : JSON.parse(text);
	};
}
