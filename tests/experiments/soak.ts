import { RecordingBroker } from "../../simulator/lan/recording-broker";
import {
	gardenSettings,
	HOME_RECEIVER_SETTINGS,
	letterboxSettings,
	receiverSettings,
	senderSettings,
} from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS, loRaWanSettings, World } from "../../simulator/world";
import { damage } from "../helpers/damage";
import { dutyCycleUse, HOUR } from "../helpers/lorawan";
import { rigFor } from "../helpers/rig";

const DAY = 24 * HOUR;
const COMMON = {
	...HOME_WIFI_SETTINGS,
	"lorawan.region": "EU868",
	"mqtt.host": "broker.lan",
	"display.timeout": 5,
};
const MESH = { role: "mesh", "mesh.key": "7a".repeat(16), "mesh.interval": 60 };
const TERMINAL = { role: "terminal", "terminal.beacon": "QRV", "terminal.beaconInterval": 120 };

/** The settings of each board, and the numbers in its frames that must never come twice. */
export const SOAKS = {
	sensor: {
		boards: (world) => [loRaWanSettings(world.registerDevice("0"))],
		numberOf: loRaWanNumber,
	},
	"sensor, asleep": {
		boards: (world) => [
			{
				...loRaWanSettings(world.registerDevice("0")),
				"lorawan.interval": 1200,
				"power.sleep": true,
			},
		],
		numberOf: loRaWanNumber,
	},
	"sensor nodes and receiver": {
		boards: () => [
			{ ...letterboxSettings(), "sensor.interval": 1800 },
			// 1-Wire is simulated bit by bit, which would take most of the time.
			{ ...gardenSettings(), "sensor2.kind": "sht4x", "sensor.interval": 600 },
			HOME_RECEIVER_SETTINGS,
		],
	},
	tracker: {
		boards: (world) => [
			{
				...loRaWanSettings(world.registerDevice("0")),
				role: "tracker",
				"lorawan.interval": 300,
				"power.sleep": true,
			},
		],
		numberOf: loRaWanNumber,
	},
	mesh: { boards: () => [MESH, MESH], numberOf: sealCounter },
	meshtastic: { boards: () => Array(2).fill({ role: "mesh", "mesh.network": "meshtastic" }) },
	meshcore: { boards: () => Array(2).fill({ role: "mesh", "mesh.network": "meshcore" }) },
	terminal: { boards: () => [TERMINAL, TERMINAL] },
	meter: { boards: () => [senderSettings(0), receiverSettings(["House"])] },
	station: {
		boards: () => [{ role: "station", "weather.places": "Oslo, 59.91, 10.75", "railway.speed": 2 }],
	},
};

function loRaWanNumber(bytes) {
	return bytes[0] === 0 ? `join ${bytes.slice(17, 19)}` : undefined;
}

/** Of the sealed datagrams that a node makes itself. */
function sealCounter(bytes) {
	const isOwnSealed = bytes[6] !== 0xaf && bytes[15] === 0 && bytes[21] === 0x65;
	return isOwnSealed ? `${bytes.slice(22, 26)}` : undefined;
}

/** A mesh repeats a datagram byte for byte, straight after its first try. That uses no counter again. */
function withoutRepetitions(signals) {
	const firstAt = new Map();
	return signals.filter(({ bytes, start }) => {
		const datagram = `${bytes.slice(17)}`;
		if (start - firstAt.get(datagram) < 600_000) return false;
		return firstAt.set(datagram, start);
	});
}

/**
 * Each start begins with the tick counter a little before one of its two wraps. A crash or a hardware
 * violation throws; the rest is counted.
 */
export function soak(name, days, seed = 1) {
	const { boards, numberOf } = SOAKS[name];
	const world = new World(seed);
	const random = world.random.fork("faults");
	const broker = new RecordingBroker();
	const result = { faults: 0, frames: 0, reused: 0, dutyCycleUse: 0 };
	world.lan.serve("broker.lan", 1883, broker.service);
	const firstTick = () => (random.below(2) ? 2 ** 31 : 0) - 1 - random.below(HOUR / 2);
	const rigs = boards(world).map((settings, index) =>
		rigFor(world, { id: `${index}`, settings: { ...COMMON, ...settings }, firstTick }),
	);
	for (const { board } of rigs) board.serialSource.period = 10;

	const lapse = (parts, part) => {
		parts[part] = false;
		world.time.at(world.time.now + random.below(60_000), () =>
			Object.assign(parts, { [part]: true }),
		);
	};
	const faults = [
		({ board }) => board.powerCut(random.below(30_000)),
		({ board }) => board.circuit?.radio.brownOut(),
		({ board }) => board.circuit?.radio.hang(),
		({ board }) => lapse(board.parts, ["panel", "radio", "radioInterrupt"][random.below(3)]),
		({ board }) => board.circuit && board.pressButton(100),
		({ board }) => board.machine.loop.stall(random.below(3000)),
		({ board }) => {
			const bytes = random.below(2)
				? random.bytes(1 + random.below(255))
				: damage(world.air.recent.at(-1)?.signal.bytes ?? [0], random);
			const start = world.time.now;
			world.air.transmitBeside(board.id, {
				...board.radioFormat,
				start,
				end: start + 200,
				power: 14,
				bytes: [0, ...bytes].slice(1, 256),
			});
		},
		({ board, request }) => {
			world.network.devices[0]?.queue.splice(0, 1, { hex: "4869", confirmed: true });
			if (!name.startsWith("mesh") || !board.circuit) return;
			const to = name === "mesh" ? request("GET", "/api/mesh").json[0]?.address : undefined;
			request("POST", "/api/messages", { text: `At ${world.time.now}`, to });
		},
	];
	while (world.time.now < days * DAY) {
		world.run(60_000 + random.below(HOUR));
		faults[random.below(faults.length)](rigs[random.below(rigs.length)]);
		broker.messages.length = 0;
		result.faults++;
	}
	world.run(HOUR / 2);
	// Meshtastic and MeshCore are silent for hours unless somebody writes.
	for (const { request } of ["meshtastic", "meshcore"].includes(name) ? rigs : [])
		request("POST", "/api/messages", { text: "Still here" });
	world.run(HOUR / 2);

	for (const { sent } of rigs) {
		const signals = name === "mesh" ? withoutRepetitions(sent()) : sent();
		const numbers = signals.flatMap(({ bytes }) => numberOf?.(bytes) ?? []);
		result.frames += sent().length;
		result.reused += numbers.length - new Set(numbers).size;
		result.dutyCycleUse = Math.max(result.dutyCycleUse, dutyCycleUse(sent()));
	}
	for (const { sent } of numberOf === loRaWanNumber ? rigs : []) {
		// Only 16 bits of an uplink's counter are on the air, and they must move forwards each time.
		const counters = sent()
			.filter(({ bytes }) => bytes[0] !== 0)
			.map(({ bytes }) => bytes[6] + 256 * bytes[7]);
		result.reused += counters.filter(
			(count, at) => at > 0 && ((count - counters[at - 1] - 1) & 0xffff) > 0x7fff,
		).length;
	}
	const isAlive =
		name === "station" || rigs.every(({ sent }) => sent().at(-1).start > world.time.now - HOUR);
	return { ...result, isAlive, starts: rigs.reduce((sum, { board }) => sum + board.starts, 0) };
}
