import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { loopbackService } from "./lan/loopback";
import { type ForwarderOptions, forwardTo } from "./network/forwarder";
import { keepDevices } from "./network/saved-devices";
import { Pacer } from "./pacer";
import { SCENARIOS } from "./scenarios";
import { Bench } from "./workbench/bench";
import { exposeBoard } from "./workbench/board-port";
import { acceptDesktopBoards } from "./workbench/desktop-board";
import { serveWorkbench } from "./workbench/server";
import { World } from "./world";

export interface SimulationOptions {
	readonly scenario: string;
	/** Of the workbench; 0 picks a free one. */
	readonly port: number;
	/** Where the SDK's desktop simulator joins; undefined keeps it out. */
	readonly airPort?: number;
	/** Of a scenario's own broker; without it, a free one is picked. */
	readonly mqttPort?: number;
	/** A real network server, which then takes the built-in one's place. */
	readonly gateway?: Omit<ForwarderOptions, "onNotice">;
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

/** The name under which boards find a scenario's broker, whichever port it has this time. */
const BROKER_NAME = "broker.lan";

/** Runs a scenario against the wall clock, and serves the workbench and each board on loopback. */
export async function startSimulation(options: SimulationOptions): Promise<Simulation> {
	const { scenario, gateway, speed = 1, onNotice = () => {} } = options;
	if (!Object.hasOwn(SCENARIOS, scenario)) {
		throw new Error(
			`there is no scenario "${scenario}": choose from ${Object.keys(SCENARIOS).join(", ")}`,
		);
	}
	if (gateway && speed !== 1) throw new Error("--gateway runs in real time, and needs --speed 1");
	const world = buildWorld(options);
	const pacer = new Pacer(world.time, speed);
	const bench = new Bench(world, pacer);
	const opened: { close(): void }[] = [{ close: () => pacer.stop() }];
	const close = (): void => {
		for (const part of opened) part.close();
	};
	world.lan.onOtherPort = (address, port) => loopbackService(pacer, address, port);
	const release = pacer.hold(10_000);
	try {
		if (SCENARIOS[scenario].needsBroker) {
			const { startBroker } = await import("./lan/broker");
			const broker = await startBroker(options.mqttPort ?? 0);
			opened.push(broker);
			bench.broker = broker;
			const service = loopbackService(pacer, "127.0.0.1", broker.port);
			if (service) world.lan.serve(BROKER_NAME, 1883, service);
		}
		if (gateway) opened.push({ close: forwardTo(world.gateway, pacer, { ...gateway, onNotice }) });
		for (const board of world.boards) {
			const server = await exposeBoard(board, pacer);
			opened.push(server);
			bench.boards.push({ board, url: server.url });
		}
		const workbench = await serveWorkbench(bench, options.port);
		opened.push(workbench);
		if (options.airPort !== undefined) {
			await acceptDesktopBoards(bench, options.airPort).then(
				(server) => opened.push(server),
				(error: Error) => onNotice(`The SDK's simulator cannot join: ${error.message}.`),
			);
		}
		release();
		return { url: workbench.url, world, bench, close };
	} catch (error) {
		close();
		throw error;
	}
}

function buildWorld(options: SimulationOptions): World {
	const { scenario, data, board: model = "heltec-v2" } = options;
	const fileFor = (name: string): string | undefined =>
		data && join(data, `${scenario}-${name}.json`);
	if (data) mkdirSync(data, { recursive: true });
	const world = new World(options.seed);
	world.onProblem = options.onProblem;
	world.lan.epoch = Date.now();
	SCENARIOS[scenario].setUp({
		world,
		model,
		broker: BROKER_NAME,
		addBoard: (board) => world.addBoard({ ...board, model, flashFile: fileFor(board.id) }),
	});
	if (data) keepDevices(world.network, fileFor("network") as string);
	world.run(0);
	return world;
}
