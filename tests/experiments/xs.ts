// Each role at work on real XS, with the display scrolling and two web clients connected.
import { RecordingBroker } from "../../simulator/lan/recording-broker";
import { World } from "../../simulator/world";
import { rigFor } from "../helpers/rig";
import { openWebSocket } from "../helpers/websocket";
import { onXs } from "../sdk/lockstep/engine";
import { COMMON, ROLES, TEXT } from "./roles-at-work";

export function roleOnXs(role, probe) {
	const world = new World();
	world.lan.serve("broker.lan", 1883, new RecordingBroker().service);
	const { settings, routes = [], page = "Message", prepare, act } = ROLES[role](world);
	const all = { ...COMMON, role, ...settings, "display.message": TEXT, "display.on": false };
	const rig = rigFor(world, { id: "board", settings: all, engine: onXs("heltec-v2", probe) });
	prepare?.(rig);
	const clients = [];

	return {
		...rig,
		watch() {
			rig.patch({ display: { on: true } });
			clients.push(openWebSocket(rig, "/api/live"), openWebSocket(rig, "/api/live"));
			rig.show(page);
		},
		/** `onStep` is told what is about to happen. */
		minute(onStep = (_) => {}) {
			onStep("the role's own work");
			act?.(rig);
			for (const route of [
				"status",
				"packets",
				"airtime",
				"messages",
				"log",
				"settings",
				"schema",
				...routes,
			]) {
				onStep(`GET /api/${route}`);
				const pair = [rig.connect(), rig.connect()];
				for (const client of pair) client.send(rig.requestBytes("GET", `/api/${route}`));
				world.runUntil(() => pair.every(({ closed }) => closed));
			}
			onStep("the role's own work");
			world.run(60_000);
			for (const client of clients) client.take();
		},
	};
}

/** The peak of the live heap, and the worst turns of each kind. */
export function measureRole(role, minutes = 6) {
	const probe = {};
	const rig = roleOnXs(role, probe);
	const worst = new Map();
	let [peak, step] = [{ bytes: 0 }, ""];
	for (let minute = 0; minute < 20; minute++) rig.minute();
	rig.watch();
	probe.onHeap = (heap) => {
		if (heap.bytes > peak.bytes) peak = { ...heap, step };
	};
	probe.onTurn = ({ instructions, calls }) => {
		const does = [...new Set(calls)].filter((name) => !["ticks", "start", "stop"].includes(name));
		const name = `${step}: ${does.join(", ") || "no call"}`;
		worst.set(name, Math.max(worst.get(name) ?? 0, Math.round(instructions)));
	};
	for (let minute = 0; minute < minutes; minute++) {
		rig.minute((next) => {
			step = next;
		});
	}
	const { faults, network } = rig.status();
	if (faults.length > 0 || !network.mqtt)
		throw new Error(`${role} is not at work: ${rig.board.console}`);
	return { peak, turns: [...worst].sort((a, b) => b[1] - a[1]) };
}

/** Instructions for the worst of 90 frames of a scrolling line: its timer, Piu's drawing and the bus. */
export function marqueeFrame() {
	const probe = {};
	const rig = rigFor(new World(), {
		id: "board",
		settings: { role: "station", "display.message": TEXT },
		engine: onXs("heltec-v2", probe),
	});
	const frames = [];
	rig.show("Message");
	rig.world.run(2000);
	let lastTurn = 0;
	probe.onTurn = ({ instructions }) => {
		// The turns of a frame come within a few milliseconds of each other.
		if (rig.world.time.now - lastTurn > 10) frames.push(0);
		lastTurn = rig.world.time.now;
		frames[frames.length - 1] += instructions;
	};
	rig.world.run(3000);
	return Math.round(Math.max(...frames));
}

/** The live heap at the end of each day. Each hour, the page is used for a minute. */
export function heapOverDays(role, days) {
	const probe = {};
	const rig = roleOnXs(role, probe);
	for (const { serialSource } of rig.world.boards) serialSource.period = 10;
	return Array.from({ length: days }, () => {
		for (let hour = 0; hour < 24; hour++) {
			rig.minute();
			rig.world.run(59 * 60_000);
		}
		let least = Number.POSITIVE_INFINITY;
		probe.onHeap = ({ bytes }) => {
			least = Math.min(least, bytes);
		};
		rig.minute();
		probe.onHeap = undefined;
		return least;
	});
}
