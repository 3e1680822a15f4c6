import assert from "node:assert/strict";
import { test } from "node:test";
import { sentence } from "../../simulator/accessories/gps";
import { Random } from "../../simulator/random";
import { provisionedBoard } from "../helpers/rig";

const PLACE = "4807.038,N,01131.000,E";
const GGA = sentence(`GPGGA,123519,${PLACE},1,08,0.9,545.4,M,46.9,M,,`);
const rmc = (date, rest = "") => sentence(`GPRMC,120000,A,${PLACE},0.0,,${date},,${rest}`);

/** A tracker whose receiver sends only what the test feeds it, and which has no other source of time. */
function wiredTracker() {
	const settings = {
		role: "tracker",
		"pins.serial": 36,
		"wifi.ssid": "",
		"lorawan.version": "1.0.2",
	};
	const rig = provisionedBoard({ settings });
	rig.board.serialSource.stopped = true;
	rig.world.run(1000);
	const feed = (...pieces) => {
		rig.board.feedSerial(Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
		rig.world.run(1500);
		return rig.status();
	};
	return { ...rig, feed };
}

test("a sentence is found after any binary bytes, and whatever ends its line", () => {
	const { world, feed } = wiredTracker();
	const random = new Random("gps");
	for (const ending of ["\r\n", "\r", "\n", ""]) {
		for (const length of [1, 90, 500]) {
			world.run(11_000);
			const { position } = feed(random.bytes(length), GGA.trim(), ending);
			assert.equal(position?.altitude, 545.4, `${length} bytes, ${JSON.stringify(ending)}`);
		}
	}
});

test("receivers that send GNS, RMC alone or many decimals give a position", () => {
	const { world, feed } = wiredTracker();
	const long = "4807.038000000000000,N,01131.000000000000000,E";
	const cases = [
		[sentence(`GNGNS,123519,${PLACE},NA,08,0.9,545.4,46.9,,`), 545.4],
		[sentence(`GNGNS,123519,${PLACE},NN,00,,,,,`), undefined],
		[
			sentence(`GNGGA,123519.000000,${long},4,12,0.600000,545.400000,M,46.900000,M,1.000000,0000`),
			545.4,
		],
		[rmc("150126"), 0],
		[rmc("150126", ",E"), undefined],
		[GGA + rmc("150126"), 545.4],
		[sentence("GPGGA,123519,0000.000,N,00000.000,E,1,00,,,M,,M,,"), undefined],
	];
	for (const [text, altitude] of cases) {
		world.run(11_000);
		assert.equal(feed(text).position?.altitude, altitude, text);
	}
});

test("the HDOP and the satellites are given where the receiver tells them", () => {
	const { world, feed } = wiredTracker();
	const cases = [
		[GGA + rmc("150126"), [0.9, 8]],
		[sentence(`GNGNS,123519,${PLACE},AA,21,12.75,545.4,46.9,,`), [12.75, 21]],
		[sentence(`GPGGA,123519,${PLACE},1,00,0.0,545.4,M,46.9,M,,`), [undefined, undefined]],
		[sentence(`GPGGA,123519,${PLACE},1,x,,545.4,M,46.9,M,,`), [undefined, undefined]],
		[rmc("150126"), [undefined, undefined]],
	];
	for (const [text, expected] of cases) {
		world.run(11_000);
		const { hdop, satellites } = feed(text).position;
		assert.deepEqual([hdop, satellites], expected, text);
	}
});

test("a date of the last century does not set the clock, and a later date mends a wrong one", () => {
	const { feed } = wiredTracker();
	const dayAfter = (date) => {
		const { now } = feed(rmc(date)).time;
		return now && new Date(now).toISOString().slice(0, 10);
	};
	for (const date of ["220899", "090180", "310226", "000000", ""])
		assert.equal(dayAfter(date), null);
	assert.deepEqual([dayAfter("150145"), dayAfter("150126")], ["2045-01-15", "2026-01-15"]);
});

test("a receiver that is silent or sends no NMEA is named, and one without a fix is not", () => {
	const { world, feed, status } = wiredTracker();
	world.run(11_000);
	assert.match(status().diagnosis[0], /sends nothing/);
	assert.match(
		feed(Buffer.from("b56201020000030a", "hex")).diagnosis[0],
		/binary mode such as UBX/,
	);
	assert.deepEqual(feed(sentence("GPGGA,,,,,,0,00,99.99,,,,,,")).diagnosis, []);
});

for (const model of ["t-beam", "t-beam-sx1262"]) {
	test(`the ${model}'s receiver is woken from its binary mode`, () => {
		const { world, board, status } = provisionedBoard({ model, settings: { role: "tracker" } });
		board.serialSource.receiver.leaveInBinaryMode();
		world.run(2500);
		assert.equal(status().position, null);
		world.run(4000);
		assert.equal(status().position.altitude, 12);
	});
}
