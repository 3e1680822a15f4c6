import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeUplink } from "../helpers/formatter";
import { provisionedBoard } from "../helpers/rig";

const OSLO = { latitude: 59.9111, longitude: 10.7528, altitude: 12 };

function tracker(settings, options = {}) {
	const all = { role: "tracker", "lorawan.interval": 60, ...settings };
	const rig = provisionedBoard({ model: "t-beam", settings: all, ...options });
	const reports = () => rig.device.uplinks.filter(({ port }) => port > 0);
	const nextReport = () => {
		const before = reports().length;
		rig.world.runUntil(() => reports().length > before, 1e6);
		return reports().at(-1);
	};
	return { ...rig, nextReport };
}

test("a tracker sends port 2 until its owner chooses the detailed payload", () => {
	const { nextReport, patch } = tracker({ "tracker.wifi": "" });
	const { port, hex } = nextReport();
	assert.deepEqual([port, hex], [2, "805534f707a57d000c"]);
	patch({ "tracker.payload": "detailed" });
	const detailed = nextReport();
	assert.deepEqual([detailed.port, detailed.hex], [4, "88c45534f707a57d000c0a"]);
});

test("the position, its quality and the battery fit US915's DR0, also when MAC commands wait", () => {
	const settings = { "tracker.payload": "detailed", "lorawan.dataRate": "0" };
	const { board, nextReport, request, status } = tracker(settings, { region: "US915" });
	const place = { latitude: -33.85679, longitude: -70.64999, altitude: 2850 };
	board.serialSource.fix = { ...place, hdop: 2.34, satellites: 7 };
	const expected = { ...place, hdop: 2.3, sats: 7, battery: 3.96, moved: false, access_points: [] };
	for (let round = 0; round < 3; round++) {
		const report = nextReport();
		assert.deepEqual([report.hex.length / 2, decodeUplink(report)], [11, expected]);
		request("POST", "/api/lorawan/check");
	}
	assert.equal(status().position.satellites, 7);
});

test("figures beyond a field stop at its end, and without a fix the rest is still sent", () => {
	const { board, nextReport } = tracker({ "tracker.payload": "detailed", "tracker.wifi": "name" });
	board.serialSource.fix = { ...OSLO, hdop: 99.99, satellites: 40 };
	const { hdop, sats, names } = decodeUplink(nextReport());
	assert.deepEqual([hdop, sats, names.length > 0], [25.5, 31, true]);
	board.serialSource.fix = undefined;
	assert.deepEqual(decodeUplink(nextReport()), { battery: 3.96, moved: false, names });
});
