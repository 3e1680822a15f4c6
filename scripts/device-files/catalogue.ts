// What the device repositories are told, taken from the firmware that runs on a simulated board.

import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { PRELOADS } from "../../simulator/host/program";
import { World } from "../../simulator/world";
import { inProject } from "../../tools/paths";
import { projectVersion } from "../../tools/version";
import { DOWNLINKS, type Packers, sensorUplinks, trackerUplinks, type Uplink } from "./examples";

export const VENDOR = Object.freeze({ id: "signalbox", name: "Signalbox" });
/** The edition of the Regional Parameters that the firmware's regions follow. */
export const REGIONAL_PARAMETERS = "RP002-1.0.3";

/** The text of each file, by its path in a repository. */
export type Files = Map<string, string>;

/** A call of one of the formatter's functions. */
export interface Example {
	readonly description: string;
	readonly input: object;
	readonly output: object;
}

export interface Device {
	readonly role: "sensor" | "tracker";
	readonly id: string;
	readonly name: string;
	readonly description: string;
	readonly uplinks: readonly Example[];
}

export interface Region {
	readonly name: string;
	readonly maxEirp: number;
}

export interface Catalogue {
	readonly version: string;
	/** How a board speaks LoRaWAN until its owner changes the settings. */
	readonly defaults: {
		readonly macVersion: string;
		readonly joins: boolean;
		readonly deviceClass: string;
	};
	readonly regions: readonly Region[];
	/** The kinds of reading that a sensor can have. */
	readonly kinds: readonly string[];
	readonly formatter: string;
	readonly devices: readonly Device[];
	readonly encodedDownlinks: readonly Example[];
	readonly decodedDownlinks: readonly Example[];
}

interface Firmware extends Packers {
	readonly REGIONS: readonly Region[];
	readonly KINDS: readonly string[];
	readonly LORAWAN_SETTINGS: { readonly fields: Record<string, { readonly initial: string }> };
	findRole(name: string): { readonly summary: string };
}

const PROGRAM = `${PRELOADS}
	export { LORAWAN_SETTINGS } from "signalbox/links/lorawan/settings";
	export { REGIONS } from "signalbox/lorawan/region-list";
	export { findRole } from "signalbox/roles/common/declare";
	export * from "signalbox/roles/sensor/payload";
	export * from "signalbox/roles/tracker/payload";
	export { KINDS } from "signalbox/sensors/reading";`;

export function readCatalogue(): Catalogue {
	const world = new World();
	const board = world.addBoard({ id: "catalogue", program: PROGRAM });
	world.run(0);
	const firmware = board.exports as unknown as Firmware;
	const { fields } = firmware.LORAWAN_SETTINGS;
	const formatter = readFileSync(inProject("assets/decoder.js"), "utf8");
	const device = (role: Device["role"], uplinks: readonly Uplink[]): Device => ({
		role,
		id: `${VENDOR.id}-${role}`,
		name: `${VENDOR.name} ${role}`,
		description: `A firmware for ESP32 boards with a LoRa radio. ${firmware.findRole(role).summary}`,
		uplinks: uplinks.map(({ description, fPort, payload }) =>
			tryOut(formatter, "decodeUplink", description, { fPort, bytes: [...payload] }),
		),
	});
	const encodedDownlinks = DOWNLINKS.map(({ description, data }) =>
		tryOut(formatter, "encodeDownlink", description, { data }),
	);
	return {
		version: projectVersion().split("+")[0],
		defaults: {
			macVersion: fields["lorawan.version"].initial,
			joins: fields["lorawan.activation"].initial === "otaa",
			deviceClass: fields["lorawan.class"].initial,
		},
		regions: firmware.REGIONS,
		kinds: firmware.KINDS,
		formatter,
		devices: [
			device("sensor", sensorUplinks(firmware)),
			device("tracker", trackerUplinks(firmware)),
		],
		encodedDownlinks,
		decodedDownlinks: encodedDownlinks.map(({ description, output }) =>
			tryOut(formatter, "decodeDownlink", description, output),
		),
	};
}

function tryOut(formatter: string, name: string, description: string, input: object): Example {
	const json = runInNewContext(`${formatter}\nJSON.stringify(${name}(input))`, { input });
	const output = JSON.parse(json);
	if (output.errors) throw new Error(`the formatter refuses "${description}": ${output.errors}`);
	return { description, input, output };
}
