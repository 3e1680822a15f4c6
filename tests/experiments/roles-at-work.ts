// Each role with its neighbours and its daily work, for a board on real XS or on the image.
import {
	gardenSettings,
	nodeLine,
	nodeSettings,
	receiverSettings,
	senderSettings,
} from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS, loRaWanSettings } from "../../simulator/world";
import { CARD_MODULE } from "../helpers/card";
import { rigFor } from "../helpers/rig";

export const TEXT =
	"The 10:42 to Łódź is on time, and calls at Mill Lane, Old Town and the Fish Market";
export const COMMON = {
	...HOME_WIFI_SETTINGS,
	"lorawan.region": "EU868",
	"mqtt.host": "broker.lan",
};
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
	const act = (rig) => {
		others[0].board.type(`${TEXT}\r`);
		return rig.request("POST", "/api/messages", { text: TEXT });
	};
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
		const act = () => other.board.type(`${TEXT}\r`);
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
