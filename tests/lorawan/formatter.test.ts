import assert from "node:assert/strict";
import { test } from "node:test";
import { formatter } from "../helpers/formatter";

const plain = (value) => JSON.parse(JSON.stringify(value));
const call = (name, fPort, hex) =>
	plain(formatter[name]({ fPort, bytes: Buffer.from(hex, "hex") }));

test("port 4 gives TTN Mapper's names, and leaves out what is not known", () => {
	assert.deepEqual(call("decodeUplink", 4, "a9c4c00000400000fff60d").data, {
		latitude: -45.00001,
		longitude: 90.00001,
		altitude: -10,
		hdop: 1.3,
		sats: 9,
		battery: 3.96,
		moved: true,
		access_points: [],
	});
	assert.deepEqual(call("decodeUplink", 4, "4000024869").data, { moved: false, names: ["Hi"] });
	for (const hex of ["", "00", "89c4c00000400000fff6", "00c4010203"])
		assert.match(call("decodeUplink", 4, hex).errors[0], /cut short/, hex);
});

test("a restart and a rejoin are one byte on port 10, and any other bytes are an interval", () => {
	for (const [data, hex] of [
		[{ restart: true }, "01"],
		[{ rejoin: true }, "02"],
	]) {
		assert.deepEqual(plain(formatter.encodeDownlink({ data })), {
			fPort: 10,
			bytes: [Number(hex)],
		});
		assert.deepEqual(call("decodeDownlink", 10, hex), { data });
	}
	for (const [hex, interval] of Object.entries({ "3c": 60, "0100": 256, "0001": 1 }))
		assert.deepEqual(call("decodeDownlink", 10, hex), { data: { interval } });
	for (const data of [{ restart: false }, { restart: "false" }, { rejoin: 0 }])
		assert.match(formatter.encodeDownlink({ data }).errors[0], /restart or rejoin as true/);
});

test("LoRaWAN's own ports are named, and only an unknown port is an error", () => {
	for (const name of ["decodeUplink", "decodeDownlink"]) {
		assert.deepEqual(call(name, 202, "00ff"), {
			data: { protocol: "clock synchronization", hex: "00ff" },
		});
		for (const port of [200, 201, 224])
			assert.deepEqual(Object.keys(call(name, port, "")), ["data"]);
	}
	assert.match(call("decodeUplink", 203, "00").errors[0], /nothing on port 203/);
});

test("an uplink of MAC commands alone has no readings, and is no error", () => {
	assert.deepEqual(call("decodeUplink", 0, ""), { data: {} });
	assert.match(call("decodeUplink", 199, "").errors[0], /nothing on port 199/);
});
