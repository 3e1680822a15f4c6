// The files for ChirpStack's chirpstack-device-profiles.

import { createHash } from "node:crypto";
import {
	type Catalogue,
	type Device,
	type Example,
	type Files,
	REGIONAL_PARAMETERS,
	type Region,
	VENDOR,
} from "./catalogue";

type Table = Readonly<Record<string, string | number | boolean | readonly string[]>>;

const FORMATTER_FILE = `${VENDOR.id}.js`;

export function chirpStackFiles(catalogue: Catalogue): Files {
	const { devices, regions, formatter, encodedDownlinks } = catalogue;
	const files: Files = new Map();
	const add = (path: string, text: string): void => {
		files.set(`vendors/${VENDOR.id}/${path}`, text);
	};
	add("vendor.toml", vendorOf(catalogue));
	for (const device of devices) add(`devices/${deviceFile(device)}`, deviceOf(catalogue, device));
	for (const region of regions)
		add(`profiles/${profileFile(region)}`, profileOf(catalogue, region));
	add(`codecs/${FORMATTER_FILE}`, formatter);
	add(`codecs/test_decode_${VENDOR.id}.json`, testsOf(devices.flatMap(({ uplinks }) => uplinks)));
	add(`codecs/test_encode_${VENDOR.id}.json`, testsOf(encodedDownlinks));
	return files;
}

function commonName({ name }: Region): string {
	return name === "AS923-1" ? "AS923" : name;
}

function deviceFile({ id }: Device): string {
	return `${id}.toml`;
}

function profileFile(region: Region): string {
	return `${commonName(region)}.toml`;
}

function vendorOf({ devices }: Catalogue): string {
	return toml("[vendor]", {
		id: uuidOf("vendor"),
		name: VENDOR.name,
		devices: devices.map(deviceFile),
	});
}

function deviceOf({ version, regions }: Catalogue, { id, name, description }: Device): string {
	const firmware = { version, profiles: regions.map(profileFile), codec: FORMATTER_FILE };
	return [
		toml("[device]", { id: uuidOf(id), name, description }),
		toml("[[device.firmware]]", firmware),
	].join("\n");
}

function profileOf({ defaults }: Catalogue, region: Region): string {
	return toml("[profile]", {
		id: uuidOf(region.name),
		region: commonName(region),
		mac_version: defaults.macVersion,
		reg_params_revision: REGIONAL_PARAMETERS,
		supports_otaa: defaults.joins,
		supports_class_b: defaults.deviceClass === "B",
		supports_class_c: defaults.deviceClass === "C",
		max_eirp: region.maxEirp,
	});
}

function testsOf(examples: readonly Example[]): string {
	const tests = examples.map(({ description, input, output }) => ({
		name: description,
		input,
		expected: output,
	}));
	return `${JSON.stringify(tests, undefined, 2)}\n`;
}

/** TOML writes these kinds of value as JSON does. */
function toml(heading: string, table: Table): string {
	const lines = Object.entries(table).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`);
	return `${heading}\n${lines.join("")}`;
}

/** ChirpStack updates a record by its id, so a name must always give the same one (RFC 9562, version 8). */
function uuidOf(name: string): string {
	const bytes = createHash("sha256").update(`${VENDOR.id}/${name}`).digest();
	bytes[6] = 0x80 | (bytes[6] & 0x0f);
	bytes[8] = 0x80 | (bytes[8] & 0x3f);
	return bytes.toString("hex", 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
