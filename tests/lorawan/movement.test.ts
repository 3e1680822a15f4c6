import assert from "node:assert/strict";
import { test } from "node:test";
import { sentence } from "../../simulator/accessories/gps";
import { Random } from "../../simulator/random";
import { decodeUplink } from "../helpers/formatter";
import { dutyCycleUse } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const METRES_PER_DEGREE = 111_195;
const SETTINGS = {
	role: "tracker",
	"tracker.wifi": "",
	"tracker.payload": "detailed",
	"tracker.distance": 100,
	"tracker.pause": 20,
	"lorawan.interval": 86_400,
	"lorawan.dataRate": "5",
};

/** A tracker that has made its first report at `home`, and has stood there for a minute. */
function tracker(settings = {}, home = { latitude: 60, longitude: 10 }) {
	const rig = provisionedBoard({ model: "t-beam", settings: { ...SETTINGS, ...settings } });
	const fixAt = ({ north = 0, east = 0, ...quality }) => {
		const degreesEast = east / METRES_PER_DEGREE / Math.cos((home.latitude * Math.PI) / 180);
		return {
			latitude: home.latitude + north / METRES_PER_DEGREE,
			longitude: ((home.longitude + degreesEast + 540) % 360) - 180,
			altitude: 0,
			...quality,
		};
	};
	/** `where` gives metres from home for each second, or nothing for no fix. Returns the reports. */
	const travel = (seconds, where) => {
		const before = rig.device.uplinks.length;
		for (let second = 0; second < seconds; second++) {
			const offset = where(second);
			rig.board.serialSource.fix = offset && fixAt(offset);
			rig.world.run(1000);
		}
		return rig.device.uplinks
			.slice(before)
			.filter(({ port }) => port > 0)
			.map((uplink) => ({ time: uplink.time, port: uplink.port, ...decodeUplink(uplink) }));
	};
	assert.ok(travel(60, () => ({})).length > 0);
	return { ...rig, travel };
}

const steps = (values) => values.slice(1).map((value, at) => value - values[at]);
const within = (values, low, high) =>
	assert.ok(
		values.length > 0 && values.every((value) => value >= low && value <= high),
		`${values}`,
	);

test("a walk is reported at each distance, and the reports end with it", () => {
	const { travel } = tracker();
	const reports = travel(300, (second) => ({ north: 2 * second }));
	assert.deepEqual(
		reports.map(({ moved }) => moved),
		Array(5).fill(true),
	);
	within(steps(reports.map(({ latitude }) => latitude * METRES_PER_DEGREE)), 98, 106);
	assert.deepEqual(
		travel(300, () => ({ north: 600 })),
		[],
	);
});

test("metres east count the same in the far north, and across the date line", () => {
	const { travel } = tracker({}, { latitude: 78, longitude: 179.99 });
	const reports = travel(300, (second) => ({ east: 2 * second }));
	assert.deepEqual(
		reports.map(({ longitude }) => Math.sign(longitude)),
		[1, 1, -1, -1, -1],
	);
});

test("a drive is reported no faster than the pause, or than the duty cycle", () => {
	const drive = (second) => ({ north: 30 * second });
	const paused = tracker({ "tracker.pause": 45 }).travel(300, drive);
	within(steps(paused.map(({ time }) => time)), 45_000, 47_000);
	const slow = tracker({ "lorawan.dataRate": "0" });
	const reports = slow.travel(3600, drive);
	assert.ok(reports.length > 10 && reports.every(({ moved }) => moved));
	assert.ok(dutyCycleUse(slow.sent()) <= 1);
});

test("a receiver that wanders and jumps at rest sends only at the interval, even for 1 m", () => {
	const { travel } = tracker({ "tracker.distance": 1, "lorawan.interval": 120 });
	const random = new Random("jitter");
	const error = { north: 0, east: 0 };
	// Each axis drifts by 3.5 m times the HDOP, as a standard deviation, over about a minute.
	const drift = (metres) => 0.98 * metres + 2.4 * (random.fraction() - 0.5);
	const reports = travel(3600, (second) => {
		const hdop = [1, 3.5, 0.7, 2][Math.floor(second / 200) % 4];
		Object.assign(error, { north: drift(error.north), east: drift(error.east) });
		const jump = second % 17 < 4 ? 500 : 0;
		return { north: hdop * error.north + jump, east: hdop * error.east, hdop };
	});
	within([reports.length], 28, 32);
	assert.ok(
		reports.some(({ latitude }) => latitude > 60.004),
		"some report falls on a jump",
	);
	assert.ok(reports.every(({ moved }) => !moved));
});

test("a poor fix asks for no report, and is not measured from", () => {
	for (const quality of [{ hdop: 4.5 }, { satellites: 4 }]) {
		const { travel } = tracker({ "lorawan.interval": 120 });
		const astray = travel(200, () => ({ north: 900, ...quality }));
		const back = travel(200, () => ({}));
		assert.ok(astray.length > 0 && [...astray, ...back].every(({ moved }) => !moved));
	}
});

test("a way without a fix is reported at its end, and the next report at the interval is plain", () => {
	const { travel } = tracker({ "lorawan.interval": 300 });
	assert.deepEqual(
		travel(100, () => undefined),
		[],
	);
	assert.deepEqual(
		travel(400, () => ({ east: 2000 })).map(({ moved }) => moved),
		[true, false],
	);
});

test("the distance is switched on and off while the board runs, and serves port 2 too", () => {
	const { travel, patch } = tracker({ "tracker.distance": 0, "tracker.payload": "basic" });
	const portsOnAWalk = (start) =>
		travel(90, (second) => ({ north: start + 2 * second })).map(({ port }) => port);
	assert.deepEqual(portsOnAWalk(0), []);
	patch({ "tracker.distance": 100 });
	assert.deepEqual(portsOnAWalk(180), [2]);
	patch({ "tracker.distance": 0 });
	assert.deepEqual(portsOnAWalk(360), []);
});

test("with power.sleep, movement neither wakes the board nor keeps it awake", () => {
	const { travel, board } = tracker({ "power.sleep": true, "lorawan.interval": 600 });
	const drive = (from) => (second) => ({ north: 30 * (from + second) });
	assert.ok(travel(100, drive(0)).some(({ moved }) => moved));
	assert.equal(board.circuit, undefined);
	assert.deepEqual(
		travel(1400, drive(100)).map(({ moved, sats }) => [moved, sats]),
		[
			[false, 8],
			[false, 8],
		],
	);
});

test("the diagnosis says why movement cannot be seen", () => {
	const bare = provisionedBoard({ settings: SETTINGS });
	bare.world.run(20_000);
	assert.match(bare.status().diagnosis[0], /need a GPS receiver/);
	const { world, board, status } = tracker();
	assert.deepEqual(status().diagnosis, []);
	for (let second = 0; second < 12; second++) {
		board.feedSerial(Buffer.from(sentence("GPRMC,120000,A,4807.038,N,01131.000,E,0.0,,150126,,")));
		world.run(1000);
	}
	assert.match(status().diagnosis[0], /Turn on its GGA sentence/);
});
