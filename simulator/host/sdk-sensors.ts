// A sensor's driver from the SDK needs no stand-in: where the SDK is installed, the real one runs.

import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { DRIVERS } from "./drivers";

const SENSOR_MODULES = "embedded:sensor/";
const CALL_INTO_C = /@ "|native\(/;
const SENSOR_MANIFESTS = "$(MODDABLE)/modules/drivers/sensors/";

/** The files of the sensor drivers in these manifests, by module name, but for those with a stand-in. */
export function sdkSensorFiles(manifests: readonly string[]): Record<string, string> {
	const sdk = process.env.MODDABLE;
	const files: Record<string, string> = {};
	if (!sdk) return files;
	const expand = (path: string): string =>
		path.replace("$(MODDABLE)", sdk).replace("$(MODULES)", `${sdk}/modules`);
	for (const manifest of manifests
		.filter((path) => path.startsWith(SENSOR_MANIFESTS))
		.map(expand)) {
		const { modules = {} } = JSON.parse(readFileSync(manifest, "utf8"));
		for (const [name, source] of Object.entries(modules)) {
			if (!name.startsWith(SENSOR_MODULES) || Object.hasOwn(DRIVERS, name)) continue;
			const file = resolve(dirname(manifest), `${expand(String(source))}.js`);
			if (!CALL_INTO_C.test(readFileSync(file, "utf8"))) files[name] = file;
		}
	}
	return files;
}

/** Without the SDK the firmware still starts, and that one sensor says why it cannot be read. */
export function absentSensor(name: string): object | undefined {
	if (!name.startsWith(SENSOR_MODULES)) return undefined;
	function Absent(): never {
		const needs = "a manifest includes it, MODDABLE names the SDK, and it has no part in C";
		throw new Error(`${name} is simulated only if ${needs}`);
	}
	// A module may also export its class by the last part of its name.
	return { default: Absent, [name.slice(name.lastIndexOf("/") + 1)]: Absent };
}
