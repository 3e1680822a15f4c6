// What is asked of a board that is in heavy use.
import assert from "node:assert/strict";
import { receiverSettings, senderSettings } from "../../simulator/scenarios";
import { newBoard } from "./bench";

export const HEAP_AT_REST = 60 * 1024;
export const HEAP_AT_LOWEST = 25 * 1024;
export const SLOW_FRAME_MS = 15;
export const LONG_TEXT =
	"This line is too wide for the panel, so it scrolls for as long as it is shown";

export const EACH_ROLE = [
	...["sensor", "tracker", "mesh", "terminal", "station"].map((role) => ({ role })),
	{ role: "mesh", mesh: { network: "meshcore" } },
	senderSettings(0),
	receiverSettings(["House"]),
	{
		role: "sensor",
		sensor: { link: "mqtt", kind: "bme280" },
		...Object.fromEntries(
			["sht4x", "aht20", "scd4x", "bh1750", "tmp102"].map((kind, at) => [
				`sensor${at + 2}.kind`,
				kind,
			]),
		),
	},
];

/** The requests of the page, and now and then the page itself. */
const PATHS = ["status", "log", "messages", "airtime", "settings", "packets"].map(
	(name) => `/api/${name}`,
);
const pathOf = (count) => (count % 100 === 0 ? "/" : PATHS[count % PATHS.length]);

/** A joined sensor that scrolls a text, with its access point open and MQTT online. */
export async function busyBoard(t, model, settings = {}) {
	const chip = await newBoard(t, model);
	const device = await chip.setUpDevice({
		"wifi.keepAccessPoint": true,
		"display.message": LONG_TEXT,
		...settings,
	});
	await chip.connectBroker();
	await chip.request("POST", "/api/display", { page: "Message" });
	return { ...chip, device };
}

export function restartWith(chip, settings) {
	return chip.start(async () => {
		assert.equal((await chip.patch(settings)).status, 200);
		await chip.request("POST", "/api/restart");
	});
}

/** The system heap, once the last connections have been forgotten. */
export async function heapAtRest(chip, waitMs = 130_000) {
	// A still display lets the emulator hurry.
	await chip.patch({ display: { on: false } });
	await chip.pass(waitMs);
	await chip.patch({ display: { on: true } });
	await chip.pass(1000);
	const { network, memory } = await chip.status();
	assert.ok(network.mqtt && network.accessPoint, JSON.stringify(network));
	return memory.system;
}

/** Asks `clients` at a time for as long as `goOn` says so. Each answer must be whole. */
export async function useThePage(chip, clients, goOn) {
	let count = 0;
	const client = async () => {
		while (goOn(count)) {
			const path = pathOf(count++);
			const { status, body } = await chip.request("GET", path);
			assert.equal(status, 200, `request ${count}, for ${path}: ${body}`);
		}
	};
	await Promise.all(Array.from({ length: clients }, client));
	return count;
}

/** The console echoes a key in a turn of its own, so the echo waits for any turn that is under way. */
export async function echoDelays({ board, world, until }, ms) {
	const delays = [];
	let [typedAt, key] = [0, "\b"];
	const type = () => {
		key = key === "\b" ? "a" : "\b";
		typedAt = board.type(key);
	};
	const end = world.time.now + ms;
	board.onSerial = () => {
		if (world.time.now < typedAt) return;
		delays.push(world.time.now - typedAt);
		typedAt = Number.POSITIVE_INFINITY;
		if (world.time.now < end) type();
	};
	type();
	await until(() => world.time.now > end + 1000, 2 * ms);
	return delays.sort((a, b) => a - b);
}
