import assert from "node:assert/strict";
import { test } from "node:test";
import { line, meshOf } from "../helpers/mesh";
import { shows } from "../helpers/screen";

function terminals(settings) {
	const world = meshOf(line(2), {
		settings: { role: "terminal", "lorawan.region": "US915", ...settings },
		models: ["heltec-v2", "heltec-v3"],
	});
	return { ...world, a: world.nodes[0], b: world.nodes[1] };
}

test("it speaks on HASviolet's default settings, with a call sign, hex and a beacon", () => {
	const { world, a, b } = terminals({ "terminal.callSign": "N0CALL-1" });
	a.say("Hello");
	world.run(2000);
	const { frequency, sf, bandwidth, parityBits, syncWord, crc, bytes } = a.sent()[0];
	assert.deepEqual(
		[Math.round(frequency / 1e3), sf, bandwidth, parityBits, syncWord, crc],
		[911_250, 7, 125e3, 4, 0xff, false],
	);
	assert.equal(Buffer.from(bytes).toString("latin1"), "ÿN0CALL-1>BEACON-99|Hello");
	a.request("POST", "/api/terminal", { hex: "00:FF:c3" });
	a.patch({ terminal: { beacon: "QRV", beaconInterval: 60 } });
	world.run(130_000);
	assert.deepEqual(
		b.messages().map(({ from, text }) => `${from} ${text}`),
		["N0CALL-1 Hello", "radio 00ffc3", "N0CALL-1 QRV", "N0CALL-1 QRV"],
	);
	assert.deepEqual([b.messages()[0].rssi, b.messages()[0].snr], [-95, 10]);
	assert.match(a.say("x".repeat(250)).json.error, /a frame holds 255/);
});

test("a frequency outside the region's bands is refused in words, and nothing is sent", () => {
	const { a } = terminals({ "terminal.frequency": 868_100_000 });
	assert.match(a.say("Hello").json.error, /not within a band of US915/);
	assert.equal(a.sent().length, 0);
});

test("a range test shows the loss and the margin", () => {
	const { world, a } = terminals({ "display.on": true });
	world.air.setLink("n0", "n1", { pathLoss: 127 });
	a.patch({ terminal: { rangeTest: true } });
	world.run(100_000);
	assert.ok(shows(a.show("Terminal"), "Loss 0%") && shows(a.board.picture(), "8 dB"));
	world.air.setLink("n0", "n1", undefined);
	world.run(100_000);
	assert.ok(shows(a.board.picture(), "Loss 100%"));
});

test("in a range test, an answer waits for a board that is busy when its frame ends", () => {
	const { world, a } = terminals({ "display.on": true });
	world.air.onTransmission = ({ from, signal }) => {
		if (from === a.board.id) world.time.at(signal.end - 1, () => a.board.machine.loop.stall(40));
	};
	a.patch({ terminal: { rangeTest: true } });
	world.run(60_000);
	assert.ok(shows(a.show("Terminal"), "Loss 0%"));
});
