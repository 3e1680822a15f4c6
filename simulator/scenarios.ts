import type { Board, BoardOptions } from "./board";
import { WIRINGS } from "./chips/wiring";
import { HOME_WIFI_SETTINGS, loRaWanSettings, type World } from "./world";

export interface Stage {
	readonly world: World;
	readonly model: string;
	/** The name of the broker, for a scenario that `needsBroker`. */
	readonly broker: string;
	/** Adds a board with the model and the flash file that the command line asks for. */
	addBoard(options: Pick<BoardOptions, "id" | "settings">): Board;
}

export interface Scenario {
	readonly needsBroker?: boolean;
	setUp(stage: Stage): void;
}

const ONLINE = { ...HOME_WIFI_SETTINGS, "lorawan.region": "EU868" };

const TIMETABLE = [
	["00:05", "Harbour", "1", "Mill Lane\x1fOld Town\x1fCanal Basin\x1fFish Market", "Hillside"],
	["00:17", "Hillside", "2", "Orchard Road\x1fQuarry Halt\x1fUpper Meadow", "Harbour"],
	["00:32", "Airport", "3", "", "Lakeside", "Delayed"],
	["00:44", "Lakeside", "1", "Forest Gate\x1fTwo Bridges", "Airport"],
	["00:56", "North Junction", "4", "Brickworks\x1fWater Tower", "Hillside"],
];

/** A pin on the headers that is free on this board. */
export function sparePin(model: string): number {
	if (WIRINGS[model]?.s3) return 7;
	return model === "lilygo-t3" ? 39 : 36;
}

export function meterKey(index: number): string {
	return `${index + 1}`.repeat(32);
}

/** The stored settings of the sender with this index, or of the receiver of so many. */
export function senderSettings(index: number, model = "heltec-v2"): Record<string, unknown> {
	const link = { "meter.id": `a00${index + 1}`, "meter.key": meterKey(index) };
	return {
		...link,
		role: "meter-sender",
		"lorawan.region": "EU868",
		"pins.serial": sparePin(model),
	};
}

export function receiverSettings(names: readonly string[]): Record<string, unknown> {
	const senders = names.map((name, index) => `a00${index + 1} ${meterKey(index)} ${name}`);
	return { ...ONLINE, role: "meter-receiver", "meter.senders": senders.join("\n") };
}

/** Free pins of a board: one that has a pull-up and can wake it, two outputs, and one that measures. */
export function sensorPins(model: string): Record<"wake" | "output" | "wire" | "analog", number> {
	if (WIRINGS[model]?.s3) return { wake: 6, output: 5, wire: 4, analog: 7 };
	const analog = sparePin(model);
	if (model === "template") return { wake: 4, output: 25, wire: 26, analog };
	const hasPins17And23 = model === "heltec-v2" || model === "ttgo-v1";
	return { wake: 13, output: hasPins17And23 ? 17 : 14, wire: hasPins17And23 ? 23 : 15, analog };
}

/** The stored settings of the sensor node with this index. */
export function nodeSettings(index: number): Record<string, unknown> {
	const [id, key] = nodeLine(index, "").split(" ");
	return { "lorawan.region": "EU868", "sensor.link": "direct", "sensor.id": id, "sensor.key": key };
}

/** A node's line in the setting `receiver.sensors`. */
export function nodeLine(index: number, name: string): string {
	const id = (0xb001 + index).toString(16);
	return `${id} ${id.repeat(8)} ${name}`;
}

export function letterboxSettings(model = "heltec-v2"): Record<string, unknown> {
	return {
		...nodeSettings(0),
		"sensor.kind": "contact",
		"sensor.name": "Flap",
		"pins.sensor": sensorPins(model).wake,
		"sensor.interval": 3600,
		"power.sleep": true,
	};
}

export function gardenSettings(model = "heltec-v2"): Record<string, unknown> {
	const { output, wire, analog } = sensorPins(model);
	return {
		...nodeSettings(1),
		"sensor.kind": "bme280",
		"sensor2.kind": "ds18b20",
		"sensor2.name": "Pond",
		"pins.sensor2": wire,
		"sensor3.kind": "soil",
		"pins.sensor3": analog,
		"pins.output": output,
		"sensor.interval": 60,
	};
}

export const HOME_RECEIVER_SETTINGS = {
	...ONLINE,
	role: "receiver",
	"receiver.sensors": `${nodeLine(0, "Letterbox")}\n${nodeLine(1, "Garden")}`,
};

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
	lorawan: {
		setUp({ world, addBoard }) {
			const device = world.registerDevice("sensor");
			addBoard({ id: "sensor", settings: { ...loRaWanSettings(device), ...ONLINE } });
		},
	},

	/** The network knows a device, whose keys are waiting to be typed in. */
	factory: {
		setUp({ world, addBoard }) {
			world.registerDevice("new");
			addBoard({ id: "new" });
		},
	},

	mesh: {
		setUp({ world, addBoard }) {
			const ids = ["harbour", "mill", "quarry", "summit"];
			world.air.defaultLink = undefined;
			for (const [index, id] of ids.entries()) {
				addBoard({ id, settings: { ...ONLINE, role: "mesh", "mesh.nick": id } });
				if (index > 0) world.air.setLink(ids[index - 1], id, {});
			}
		},
	},

	meter: {
		needsBroker: true,
		setUp({ addBoard, model, broker }) {
			const names = ["House", "Workshop"];
			for (const [index, name] of names.entries()) {
				addBoard({ id: name.toLowerCase(), settings: senderSettings(index, model) });
			}

			addBoard({ id: "receiver", settings: { ...receiverSettings(names), "mqtt.host": broker } });
		},
	},

	home: {
		needsBroker: true,
		setUp({ addBoard, model, broker }) {
			addBoard({ id: "letterbox", settings: letterboxSettings(model) });
			addBoard({ id: "garden", settings: gardenSettings(model) });
			addBoard({ id: "receiver", settings: { ...HOME_RECEIVER_SETTINGS, "mqtt.host": broker } });
		},
	},

	station: {
		setUp({ addBoard }) {
			const station = { ...HOME_WIFI_SETTINGS, role: "station" };
			const { flash } = addBoard({
				id: "platform",
				settings: { ...station, "display.second": "detail", "railway.speed": 6 },
			});
			if (!flash.get("/signalbox/timetable/")) {
				const lines = TIMETABLE.map((train) => [...train, ""].slice(0, 6).concat("h").join("\t"));
				flash.set("/signalbox/timetable/", Buffer.alloc(0));
				flash.set("/signalbox/timetable/trains", Buffer.from(["1", ...lines].join("\n")));
			}
			const places = "Oslo, 59.91, 10.75\nLisboa, 38.72, -9.14";
			const pages = { "weather.places": places, "timeclock.jobs": "Signals\nTrack\nPaperwork" };
			addBoard({ id: "hallway", settings: { ...station, ...pages } });
		},
	},
};
