import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Pacer } from "./pacer";
import { SCENARIOS } from "./scenarios";
import { Bench } from "./workbench/bench";
import { exposeBoard } from "./workbench/board-port";
import { acceptDesktopBoards } from "./workbench/desktop-board";
import type { Listening } from "./workbench/listen";
import { serveWorkbench } from "./workbench/server";
import { World } from "./world";

export interface SimulationOptions {
	readonly scenario: string;
	/** Of the workbench; 0 picks a free one. */
	readonly port: number;
	/** Where the SDK's desktop simulator joins; undefined keeps it out. */
	readonly airPort?: number;
	/** A folder in which the boards' flash is kept. */
	readonly data?: string;
	readonly board?: string;
	readonly speed?: number;
	readonly seed?: number;
	onProblem(error: Error): void;
	onNotice?(text: string): void;
}

export interface Simulation {
	readonly url: string;
	readonly world: World;
	readonly bench: Bench;
	close(): void;
}

/** Runs a scenario against the wall clock, and serves the workbench and each board on loopback. */
export async function startSimulation(options: SimulationOptions): Promise<Simulation> {
	const { scenario, data } = options;
	if (!Object.hasOwn(SCENARIOS, scenario)) {
		throw new Error(
			`there is no scenario "${scenario}": choose from ${Object.keys(SCENARIOS).join(", ")}`,
		);
	}
	if (data) mkdirSync(data, { recursive: true });
	const world = new World(options.seed);
	world.onProblem = options.onProblem;
	SCENARIOS[scenario](world, (board) =>
		world.addBoard({
			...board,
			model: options.board,
			flashFile: data && join(data, `${scenario}-${board.id}.json`),
		}),
	);
	world.run(0);

	const pacer = new Pacer(world.time, options.speed ?? 1);
	const bench = new Bench(world, pacer);
	const servers: Listening[] = [];
	const close = (): void => {
		pacer.stop();
		for (const server of servers) server.close();
	};
	try {
		for (const board of world.boards) {
			const server = await exposeBoard(board, pacer);
			servers.push(server);
			bench.boards.push({ board, url: server.url });
		}
		const workbench = await serveWorkbench(bench, options.port);
		servers.push(workbench);
		if (options.airPort !== undefined) {
			await acceptDesktopBoards(bench, options.airPort).then(
				(server) => servers.push(server),
				(error: Error) => options.onNotice?.(`The SDK's simulator cannot join: ${error.message}.`),
			);
		}
		return { url: workbench.url, world, bench, close };
	} catch (error) {
		close();
		throw error;
	}
}
