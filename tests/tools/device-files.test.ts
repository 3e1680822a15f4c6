import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { parse } from "yaml";
import { readCatalogue } from "../../scripts/device-files/catalogue";
import { chirpStackFiles } from "../../scripts/device-files/chirpstack";
import { thingsNetworkFiles } from "../../scripts/device-files/things-network";
import { inProject, ROOT } from "../../tools/paths";
import { source } from "../helpers/formatter";

const { version } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
const catalogue = readCatalogue();
const things = thingsNetworkFiles(catalogue);
const chirp = chirpStackFiles(catalogue);

const yaml = (name) => parse(things.get(`vendor/signalbox/${name}.yaml`));
const chirpFile = (path) => chirp.get(`vendors/signalbox/${path}`);
const toml = (path) =>
	Object.fromEntries(
		[...chirpFile(path).matchAll(/^(\w+) = (.*)$/gm)].map(([, key, text]) => [
			key,
			JSON.parse(text),
		]),
	);
/** In strict mode, as ChirpStack runs a codec. */
const call = (codec, name, input) =>
	runInNewContext(`"use strict"; ${codec}; JSON.stringify(${name}(input))`, { input });

test("The Things Network's devices have a class A profile in each region, and examples that hold", () => {
	assert.deepEqual(yaml("index").endDevices, ["signalbox-sensor", "signalbox-tracker"]);
	for (const id of yaml("index").endDevices) {
		const [firmware] = yaml(id).firmwareVersions;
		assert.deepEqual([firmware.version, Object.keys(firmware.profiles).length], [version, 12]);
		for (const [band, entry] of Object.entries(firmware.profiles)) {
			const { macVersion, supportsJoin, supportsClassB, supportsClassC } = yaml(entry.id);
			assert.deepEqual(
				[macVersion, supportsJoin, supportsClassB, supportsClassC],
				[band === "CN470-510" ? "1.0.3" : "1.0.4", true, false, false],
			);
		}
		assert.equal(yaml(firmware.profiles["KR920-923"].id).maxEIRP, 14);
		const codec = yaml(firmware.profiles.AS923.codec);
		for (const [part, name] of Object.entries({
			uplinkDecoder: "decodeUplink",
			downlinkEncoder: "encodeDownlink",
			downlinkDecoder: "decodeDownlink",
		})) {
			const script = things.get(`vendor/signalbox/${codec[part].fileName}`);
			assert.ok(script === source && codec[part].examples.length > 1);
			for (const { input, output } of codec[part].examples)
				assert.equal(call(script, name, input), JSON.stringify(output));
		}
	}
});

test("the examples show the values that the firmware packed", () => {
	const shown = (id) => yaml(`${id}-codec`).uplinkDecoder.examples.map(({ output }) => output.data);
	assert.deepEqual(shown("signalbox-sensor"), [
		{ battery: 3.96, celsius: 21.5, humidity: 48 },
		{ battery: 3.96, digital: 1, celsius_2: -7.5 },
	]);
	assert.deepEqual(shown("signalbox-tracker")[1], {
		latitude: 59.9111,
		longitude: 10.75281,
		altitude: 12,
		hdop: 1.2,
		sats: 9,
		battery: 3.96,
		moved: true,
		access_points: [],
	});
});

test("ChirpStack's devices have a class A profile in each region, and tests that hold", () => {
	for (const file of toml("vendor.toml").devices) {
		const device = toml(`devices/${file}`);
		const profiles = device.profiles.map((name) => toml(`profiles/${name}`));
		assert.deepEqual([device.version, chirpFile(`codecs/${device.codec}`)], [version, source]);
		assert.equal(
			profiles.map(({ region }) => region).join(" "),
			"EU868 EU433 US915 AU915 AS923 AS923-2 AS923-3 AS923-4 IN865 KR920 RU864 CN470",
		);
		for (const { mac_version, supports_otaa, supports_class_b, supports_class_c } of profiles)
			assert.deepEqual(
				[mac_version, supports_otaa, supports_class_b, supports_class_c],
				["1.0.4", true, false, false],
			);
	}
	for (const [kind, name] of Object.entries({ decode: "decodeUplink", encode: "encodeDownlink" })) {
		const tests = JSON.parse(chirpFile(`codecs/test_${kind}_signalbox.json`));
		assert.ok(tests.length > 3);
		for (const { input, expected } of tests)
			assert.equal(call(source, name, input), JSON.stringify(expected));
	}
});

test("ChirpStack's ids differ from each other, and stay from one release to the next", () => {
	const ids = [...chirp.values()].flatMap((text) => /^id = "(.*)"$/m.exec(text)?.[1] ?? []);
	assert.equal(new Set(ids).size, 1 + 2 + 12);
	assert.deepEqual(ids.slice(0, 3), [
		"8a20d865-3c7d-8ef1-9cc9-864cf436ce74",
		"94b81c1c-4a02-8146-8e6c-872bb4740ad4",
		"a95126cb-ebcf-8198-9968-a004d2b7c184",
	]);
});

test("a new region that The Things Network has no name for is refused", () => {
	const regions = [{ name: "XX900", maxEirp: 14 }];
	assert.throws(() => thingsNetworkFiles({ ...catalogue, regions }), /XX900 needs its name/);
});

test("the command writes both repositories' files, and removes those of an earlier run", () => {
	const built = (...parts) => inProject("build/device-files", ...parts);
	mkdirSync(built("lorawan-devices"), { recursive: true });
	writeFileSync(built("lorawan-devices/stale.yaml"), "");
	const words = ["--import", "tsx", "scripts/device-files/cli.ts"];
	assert.equal(spawnSync(process.execPath, words, { cwd: ROOT }).status, 0);
	assert.ok(!existsSync(built("lorawan-devices/stale.yaml")));
	for (const [folder, files] of [
		["lorawan-devices", things],
		["chirpstack-device-profiles", chirp],
	])
		for (const [path, text] of files) assert.equal(readFileSync(built(folder, path), "utf8"), text);
});
