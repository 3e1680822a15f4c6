import assert from "node:assert/strict";
import { test } from "node:test";
import { AskedMeter } from "../../simulator/accessories/asked-meter";
import { withParity } from "../../simulator/accessories/household";
import { meterBridge } from "../helpers/meters";
import { shows } from "../helpers/screen";
import {
	ENCODERS,
	hdlc,
	notification,
	p1,
	plainText,
	readout,
	sml,
	W,
	WH,
} from "../helpers/telegrams";

const MINUTE = 60_000;

/** A sender and a receiver, with a meter that has these properties. */
function withMeter(meter, settings = {}) {
	const bridge = meterBridge(1);
	const [sender] = bridge.senders;
	Object.assign(sender.board.serialSource, meter);
	if (Object.keys(settings).length > 0) {
		bridge.world.run(100);
		assert.equal(sender.patch(settings).status, 200);
		sender.reboot();
	}
	return {
		...bridge,
		sender,
		status: () => sender.status().sender,
		diagnosis: () => sender.status().diagnosis.join(),
	};
}

const METERS = [
	["P1", { baud: 115_200, inverted: true }, 1],
	["P1", { baud: 115_200 }, 10],
	["SML", { baud: 9600 }, 2],
	["SML", { baud: 9600, inverted: true }, 1],
	["DLMS", { baud: 2400, evenParity: true }, 2.5],
	["DLMS", { baud: 2400 }, 10],
	["IEC 62056-21", { baud: 300, inverted: true }, 5],
];

for (const [protocol, line, period] of METERS) {
	test(`${protocol} at ${JSON.stringify(line)} is found unaided, and at once after a restart`, () => {
		const encode = () => ENCODERS[protocol](1_234_567, 890);
		const { world, sender, status, published, diagnosis } = withMeter({ line, period, encode });
		world.run(10 * MINUTE);
		const found = status();
		assert.deepEqual(
			[found.protocol, found.baud, found.inverted, found.evenParity, diagnosis()],
			[protocol, line.baud, Boolean(line.inverted), Boolean(line.evenParity), ""],
		);
		assert.deepEqual([published().at(-1).e_kwh, published().at(-1).p_w], [1234.567, 890]);
		sender.reboot();
		world.run(2000 * period + 2000);
		assert.equal(status().reading.total, 890);
	});
}

test("a telegram of 3,000 bytes each second at 115,200 baud is read every time", () => {
	const text = p1(`0-0:96.13.0(${"3F".repeat(1460)})`, "1.8.0(5.001*kWh)", "1.7.0(1*W)");
	const line = { baud: 115_200 };
	const { world, status } = withMeter(
		{ line, encode: () => Buffer.from(text) },
		{ meter: { baud: "115200" } },
	);
	world.run(10_000);
	const before = status().read;
	world.run(100_000);
	assert.ok(Math.abs(status().read - before - 100) <= 1 && status().damaged === 0);
});

test("a meter that is replaced by another kind is found again", () => {
	const { world, sender, status } = withMeter({ line: { baud: 9600 } });
	world.run(MINUTE);
	Object.assign(sender.board.serialSource, {
		line: { baud: 115_200, inverted: true },
		encode: () => ENCODERS.P1(5, 60),
	});
	world.run(3 * MINUTE);
	assert.deepEqual([status().protocol, status().reading.imported], ["P1", 5]);
});

test("a meter in mode C is asked, at each rate and polarity", () => {
	for (const [rate, inverted] of [
		[0, false],
		[5, false],
		[4, true],
		[6, false],
	]) {
		const asked = Object.assign(new AskedMeter(), { inverted });
		const encode = () =>
			withParity(readout(`ABC${rate}METER`, "F.F(00)", "1.8.0(285.4*kWh)", "1.7.0(0.9*kW)"));
		const { world, status, rows, diagnosis } = withMeter(
			{ asked, encode },
			{ pins: { serialOut: 13 } },
		);
		world.run(30 * MINUTE);
		assert.deepEqual(
			[status().asked, status().baud, status().inverted, status().damaged, diagnosis()],
			[true, 300 << rate, inverted, 0, ""],
		);
		const [before, last] = rows().slice(-2);
		assert.deepEqual([last.e_kwh, last.p_w, last.ts_utc - before.ts_utc], ["285.400", "900", 30]);
	}
});

test("a meter that speaks unasked is read though it could be asked", () => {
	const { world, status } = withMeter(
		{ line: { baud: 9600 }, period: 10 },
		{ pins: { serialOut: 13 } },
	);
	world.run(10 * MINUTE);
	assert.ok(status().read >= 57 && !status().asked, `${status().read}`);
});

test("a meter that sends once a minute has no diagnosis until it stops", () => {
	const { world, sender, diagnosis } = withMeter({ period: 60 });
	world.run(20_000);
	for (let count = 0; count < 120; count++) {
		world.run(5000);
		assert.equal(diagnosis(), "", `${count}`);
	}
	sender.board.serialSource.stopped = true;
	world.run(3 * MINUTE);
	assert.match(diagnosis(), /No telegram arrives/);
});

test("each meter that gives too little is named", () => {
	const cipher = `db085341476770012345820100300000beef${"a5".repeat(251)}`;
	const cases = [
		[Buffer.from(cipher, "hex"), /encrypts/],
		[hdlc(`e6e700${cipher}`), /encrypts/],
		[sml([["1.8.0", WH, 3, 4711]]), /PIN/],
		[Buffer.from(plainText("1.8.0(004711*kWh)")), /PIN/],
		[hdlc(notification([["1.7.0", W, 0, 280]])), /once an hour/],
		[Buffer.from(p1("0-1:24.2.1(260215200523W)(240.860*GJ)")), /no electricity total/],
		[Buffer.from(p1("1.8.0(1*kWh)").replace("(1", "(2")), /telegrams damaged/],
		[Buffer.from("$GPGGA,,,,"), /no telegram. Each baud rate/],
	];
	for (const [bytes, pattern] of cases) {
		const { world, diagnosis } = withMeter({ period: 5, encode: () => bytes });
		world.run(3 * MINUTE);
		assert.match(diagnosis(), pattern);
	}
});

test("the display says what is being tried", () => {
	const {
		world,
		senders: [sender],
	} = meterBridge(1, { settings: { "display.on": true } });
	sender.board.serialSource.stopped = true;
	world.run(10_000);
	assert.ok(shows(sender.show("Meter"), "Trying 9600 baud"));
});
