import assert from "node:assert/strict";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { transformSync } from "esbuild";
import { decodeUplink, formatter, source } from "../helpers/formatter";
import { provisionedBoard } from "../helpers/rig";

function firstUplink(options, prepare = () => {}) {
	const rig = provisionedBoard(options);
	prepare(rig);
	rig.world.runUntil(() => rig.device.uplinks.length > 0);
	const [uplink] = rig.device.uplinks;
	return { ...rig, length: uplink.hex.length / 2, data: decodeUplink(uplink) };
}

test("the page offers the formatter, which is ECMAScript 5 and names a bad payload", () => {
	assert.equal(
		String(gunzipSync(provisionedBoard().request("GET", "/api/decoder.js").body)),
		source,
	);
	const lowered = (target) => transformSync(source, { target }).code;
	assert.equal(lowered("es5"), lowered("es2018"));
	assert.match(formatter.decodeUplink({ fPort: 1, bytes: [1, 2, 3] }).errors[0], /cut short/);
});

test("each kind of sensor reaches the formatter", () => {
	const expected = {
		analog: { volts: 1.25 },
		digital: { digital: 1 },
		tmp102: { celsius: -7.5 },
		bmp280: { celsius: 25.1, hectopascals: 1006.5 },
	};
	for (const [kind, values] of Object.entries(expected)) {
		const { data } = firstUplink({
			settings: { "sensor.kind": kind, "pins.sensor": kind === "digital" ? 13 : 36 },
			parts: { celsius: -7.5 },
		});
		assert.deepEqual(data, { battery: 3.96, ...values });
	}
});

test("the formatter reads its own downlinks, and gives readings The Things Stack's names", () => {
	const plain = (value) => JSON.parse(JSON.stringify(value));
	for (const data of [{ interval: 86_400 }, { text: "Grüße" }, { text: "" }])
		assert.deepEqual(plain(formatter.decodeDownlink(formatter.encodeDownlink({ data }))), { data });
	const data = { battery: 3.9, celsius: 0, hectopascals: 850, ppm_2: 400, percent_3: 41 };
	assert.deepEqual(plain(formatter.normalizeUplink({ data })).data, [
		{ air: { temperature: 0 } },
		{ soil: { moisture: 41 } },
	]);
});

test("a missing sensor is named, and the battery is still sent", () => {
	const { data, status } = firstUplink({
		settings: { "sensor.kind": "tmp102" },
		parts: { sensors: false },
	});
	assert.deepEqual(data, { battery: 3.96 });
	assert.match(status().faults[0].message, /tmp102 sensor cannot be read/);
});

test("downlinks set the interval and the text, and both outlive a reboot", () => {
	const { world, device, reboot, messages } = provisionedBoard();
	for (const data of [{ interval: 600 }, { text: "Grüße" }]) {
		const { fPort, bytes } = formatter.encodeDownlink({ data });
		device.queue.push({ port: fPort, hex: Buffer.from(bytes).toString("hex") });
	}
	device.queue.push({ port: 10, hex: "05" });
	world.run(60_000);
	reboot();
	world.runUntil(() => device.uplinks.length >= 12, 1e7);
	const gaps = device.uplinks.slice(5).map(({ time }, at) => time - device.uplinks[4 + at].time);
	assert.ok(
		gaps.every((gap) => Math.abs(gap - 600_000) <= 31_000) && new Set(gaps).size > 5,
		`${gaps}`,
	);
	assert.equal(messages()[0].text, "Grüße");
});

const crowd = ({ world }) => {
	const names = ["Twin", "Twin", "Küche ☕", "", "Home_nomap", "a".repeat(32), "F", "G"];
	world.routers.push(...names.map((ssid, at) => ({ ssid, password: "", rssi: -40 - at })));
};

test("a tracker sends its fix and the five strongest networks", () => {
	const { data } = firstUplink({ model: "t-beam", settings: { role: "tracker" } }, crowd);
	assert.ok(Math.abs(data.latitude - 59.9111) < 3e-5 && Math.abs(data.longitude - 10.7528) < 3e-5);
	assert.deepEqual(
		data.access_points.map(({ rssi }) => rssi),
		[-40, -41, -42, -43, -45],
	);
});

test("names come once each, and are cut to fit the data rate", () => {
	const settings = { role: "tracker", "tracker.wifi": "name" };
	assert.deepEqual(firstUplink({ settings }, crowd).data, {
		names: ["Twin", "Küche ☕", "a".repeat(32), "F", "G"],
	});
	const slow = firstUplink({ settings, region: "US915" }, crowd);
	assert.deepEqual([slow.data.names, slow.length], [["Twin", "F", "G"], 10]);
});

test("a GPS sentence with a wrong checksum, or without a fix, gives no position", () => {
	const { world, board, status } = provisionedBoard({
		settings: { role: "tracker", "pins.serial": 36 },
	});
	const feed = (text) => {
		board.feedSerial(Buffer.from(`${text}\r\n`));
		world.run(500);
		return status().position;
	};
	world.run(100);
	board.serialSource.stopped = true;
	world.run(15_000);
	assert.equal(feed("$GPGGA,123519,4807.038,S,01131.000,W,1,08,0.9,545.4,M,46.9,M,,*47"), null);
	assert.equal(feed("$GPGGA,,,,,,0,00,99.99,,,,,,*48"), null);
	const { latitude, longitude } = feed(
		"$GPGGA,123519,4807.038,S,01131.000,W,1,08,0.9,545.4,M,46.9,M,,*48",
	);
	assert.deepEqual([latitude.toFixed(4), longitude.toFixed(4)], ["-48.1173", "-11.5167"]);
});

test("unanswered joins are explained in plain words", () => {
	const { world, device, status } = provisionedBoard({ region: "US915" });
	device.policy.answersJoins = false;
	world.run(600_000);
	assert.match(
		status().diagnosis[0],
		/^\d+ joins sent, none answered. .*not on US915, or uses another sub-band; the DevEUI.*reverse order; the key is wrong; no gateway is in range/,
	);
});
