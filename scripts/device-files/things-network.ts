// The files for The Things Network's lorawan-devices, in the form that its schema.json gives.

import { stringify } from "yaml";
import {
	type Catalogue,
	type Device,
	type Files,
	REGIONAL_PARAMETERS,
	type Region,
	VENDOR,
} from "./catalogue";

const FORMATTER_FILE = `${VENDOR.id}.js`;
/** A reader of YAML 1.1 would take a BSSID without quotes for a number in base 60. */
const YAML_OPTIONS = { aliasDuplicateObjects: false, compat: "yaml-1.1" };

const BANDS: Readonly<Record<string, string>> = {
	EU868: "EU863-870",
	EU433: "EU433",
	US915: "US902-928",
	AU915: "AU915-928",
	"AS923-1": "AS923",
	"AS923-2": "AS923-2",
	"AS923-3": "AS923-3",
	"AS923-4": "AS923-4",
	IN865: "IN865-867",
	KR920: "KR920-923",
	RU864: "RU864-870",
	CN470: "CN470-510",
};

/** The Things Stack has CN470's plan of 96 channels only under RP001, which rules out LoRaWAN 1.0.4. */
const CN470_VERSIONS = { macVersion: "1.0.3", regionalParametersVersion: "RP001-1.0.3-RevA" };

/** The schema's words for our kinds of reading. It has none for the others. */
const SENSOR_WORDS: Readonly<Record<string, string>> = {
	level: "digital input",
	contact: "reed switch",
	motion: "motion",
	voltage: "analog input",
	temperature: "temperature",
	pressure: "barometer",
	humidity: "humidity",
	co2: "co2",
	illuminance: "light",
	distance: "distance",
	moisture: "moisture",
	count: "pulse count",
};

export function thingsNetworkFiles(catalogue: Catalogue): Files {
	const { devices, regions, formatter } = catalogue;
	const folder = `vendor/${VENDOR.id}`;
	const files: Files = new Map([[`${folder}/${FORMATTER_FILE}`, formatter]]);
	const add = (path: string, content: object): void => {
		files.set(`${path}.yaml`, stringify(content, YAML_OPTIONS));
	};
	// Under its own name, so that copying the files does not replace the list of all vendors.
	add("vendor-entry", { vendors: [VENDOR] });
	add(`${folder}/index`, { endDevices: devices.map(({ id }) => id) });
	for (const region of regions) add(`${folder}/${profileId(region)}`, profileOf(catalogue, region));
	for (const device of devices) {
		add(`${folder}/${device.id}`, deviceOf(catalogue, device));
		add(`${folder}/${codecId(device)}`, codecOf(catalogue, device));
	}
	return files;
}

function profileId({ name }: Region): string {
	return `profile-${name.toLowerCase()}`;
}

function codecId({ id }: Device): string {
	return `${id}-codec`;
}

function bandOf({ name }: Region): string {
	if (BANDS[name]) return BANDS[name];
	throw new Error(`the region ${name} needs its name at The Things Network, in things-network.ts`);
}

function profileOf({ defaults }: Catalogue, { name, maxEirp }: Region): object {
	return {
		macVersion: defaults.macVersion,
		regionalParametersVersion: REGIONAL_PARAMETERS,
		...(name === "CN470" && CN470_VERSIONS),
		supportsJoin: defaults.joins,
		supportsClassB: defaults.deviceClass === "B",
		supportsClassC: defaults.deviceClass === "C",
		supports32bitFCnt: true,
		maxEIRP: maxEirp,
	};
}

function deviceOf({ version, regions, kinds }: Catalogue, device: Device): object {
	const profiles = regions.map((region) => [
		bandOf(region),
		{ id: profileId(region), lorawanCertified: false, codec: codecId(device) },
	]);
	const sensors =
		device.role === "tracker"
			? ["gps", "altitude", "wifi ssid"]
			: kinds.flatMap((kind) => SENSOR_WORDS[kind] ?? []);
	return {
		name: device.name,
		description: device.description,
		firmwareVersions: [
			{
				version,
				features: ["remote rejoin", "transmission interval"],
				profiles: Object.fromEntries(profiles),
			},
		],
		sensors: ["battery", ...sensors],
		additionalRadios: ["wifi"],
		keyProvisioning: ["custom"],
		keyProgramming: ["wifi", "serial"],
		keySecurity: "none",
	};
}

function codecOf({ encodedDownlinks, decodedDownlinks }: Catalogue, { uplinks }: Device): object {
	return {
		uplinkDecoder: { fileName: FORMATTER_FILE, examples: uplinks },
		downlinkEncoder: { fileName: FORMATTER_FILE, examples: encodedDownlinks },
		downlinkDecoder: { fileName: FORMATTER_FILE, examples: decodedDownlinks },
	};
}
