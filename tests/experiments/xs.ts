// Each role at work on real XS, with the display scrolling and two web clients connected.
import { RecordingBroker } from "../../simulator/lan/recording-broker";
import {
	gardenSettings,
	nodeLine,
	nodeSettings,
	receiverSettings,
	senderSettings,
} from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS, loRaWanSettings, World } from "../../simulator/world";
import { CARD_MODULE } from "../helpers/card";
import { rigFor } from "../helpers/rig";
import { openWebSocket } from "../helpers/websocket";
import { onXs } from "../sdk/lockstep/engine";

const TEXT = "The 10:42 to Łódź is on time, and calls at Mill Lane, Old Town and the Fish Market";
const COMMON = { ...HOME_WIFI_SETTINGS, "lorawan.region": "EU868", "mqtt.host": "broker.lan" };
const NAMES = ["House", "Workshop", "Barn"];
const TIMETABLE = Array.from(
	{ length: 30 },
	(_, at) => `**:${10 + at},Town ${at},1,"Mill Lane, Old Town, Canal Basin"`,
).join("\n");

const SIX_SENSORS = {
	...gardenSettings(),
	role: "sensor",
	"sensor4.kind": "scd4x",
	"sensor5.kind": "bh1750",
	"sensor6.kind": "contact",
	"sensor6.name": "Greenhouse door",
	"pins.sensor6": 13,
};

const peer = (world, id, settings) =>
	rigFor(world, { id, engine: undefined, settings: { ...settings, "display.on": false } });

/** Each gives the role's settings, the routes that its page reads, and what happens each minute. */
function chatAmong(world, count, more = {}) {
	const settings = { role: "mesh", "mesh.key": "7a".repeat(16), ...more };
	const others = Array.from({ length: count }, (_, at) =>
		peer(world, `n${at}`, { ...COMMON, ...settings, "mqtt.host": "", "mesh.nick": `n${at}` }),
	);
	const act = (rig) =>
		[others[0], rig].map(({ request }) => request("POST", "/api/messages", { text: TEXT }));
	return { settings, routes: ["mesh", "chat"], act };
}

export const ROLES = {
	sensor(world) {
		const device = world.registerDevice("board");
		const act = () =>
			device.queue.push({ hex: Buffer.from(TEXT).toString("hex"), mac: "0351ff000106" });
		return { settings: { ...loRaWanSettings(device), "sensor.kind": "bmp280" }, act };
	},
	"sensor node"(world) {
		peer(world, "receiver", {
			...COMMON,
			role: "receiver",
			"receiver.sensors": nodeLine(1, "Garden"),
		});
		const act = ({ board }) => board.setInput(13, 1 - (board.parts.levels[13] ?? 0));
		return { settings: SIX_SENSORS, routes: ["sensors/history"], page: "Readings", act };
	},
	tracker: (world) => ({
		settings: { ...loRaWanSettings(world.registerDevice("board")), "pins.serial": 36 },
	}),
	mesh: (world) => chatAmong(world, 4),
	"mesh in a crowd": (world) => chatAmong(world, 39),
	"mesh on Meshtastic": (world) => chatAmong(world, 4, { "mesh.network": "meshtastic" }),
	"mesh on MeshCore": (world) => chatAmong(world, 4, { "mesh.network": "meshcore" }),
	terminal(world) {
		const other = peer(world, "other", { role: "terminal", "lorawan.region": "EU868" });
		const act = () => other.request("POST", "/api/messages", { text: TEXT });
		return { settings: { "terminal.rangeTest": true }, act };
	},
	"meter-sender"(world) {
		peer(world, "receiver", receiverSettings(NAMES));
		return { settings: senderSettings(0) };
	},
	"meter-receiver"(world) {
		for (const [index, name] of NAMES.entries()) peer(world, name, senderSettings(index));
		return { settings: receiverSettings(NAMES), routes: ["meters", "meters/history?id=a001"] };
	},
	"meter-receiver with a card"(world) {
		const { settings, routes } = ROLES["meter-receiver"](world);
		const files = ["card/files?path=", "card/file?path=meter-a001/2026/2026-01-15.csv"];
		return { settings: { ...settings, ...CARD_MODULE }, routes: [...routes, ...files] };
	},
	"sensor with a card"(world) {
		const { settings, act } = ROLES.sensor(world);
		return { settings: { role: "sensor", ...settings, ...CARD_MODULE }, act };
	},
	"mesh with a card"(world) {
		const { settings, ...rest } = ROLES.mesh(world);
		return { settings: { role: "mesh", ...settings, ...CARD_MODULE }, ...rest };
	},
	receiver(world) {
		const garden = peer(world, "garden", SIX_SENSORS);
		const names = Array.from({ length: 32 }, (_, at) => nodeLine(at, `Greenhouse ${at}`));
		for (const at of [2, 3]) peer(world, `n${at}`, { ...nodeSettings(at), "sensor.kind": "sht4x" });
		const act = () => garden.board.setInput(13, 1 - (garden.board.parts.levels[13] ?? 0));
		return { settings: { "receiver.sensors": names.join("\n") }, routes: ["nodes"], act };
	},
	station: () => ({
		settings: { "weather.places": "Oslo, 59.91, 10.75\nLisboa, 38.72, -9.14", "railway.speed": 4 },
		routes: ["timetable"],
		page: "Next trains",
		prepare: ({ request }) => request("PUT", "/api/timetable", TIMETABLE),
	}),
};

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
