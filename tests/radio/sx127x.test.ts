import assert from "node:assert/strict";
import { test } from "node:test";
import { radioOn, radioPair } from "../helpers/radios";

const BANDWIDTHS = [7800, 10400, 15600, 20800, 31250, 41700, 62500, 125000, 250000, 500000];
const HELLO = [104, 101, 108, 108, 111];
const ignore = () => {};

test("a packet crosses at every spreading factor and bandwidth", () => {
	const { a, b, carry } = radioPair();
	for (let spreadingFactor = 6; spreadingFactor <= 12; spreadingFactor++) {
		for (const bandwidth of BANDWIDTHS) {
			const implicitLength = spreadingFactor === 6 ? HELLO.length : 0;
			for (const { radio } of [a, b])
				radio.configure({ spreadingFactor, bandwidth, implicitLength });
			const [{ packet }] = carry(HELLO);
			assert.deepEqual([...packet.bytes], HELLO, `SF${spreadingFactor} at ${bandwidth} Hz`);
		}
	}
});

test("a receiver with another frequency, rate, sync word or IQ hears nothing", () => {
	const differences = [
		{ frequency: 868_300_000 },
		{ spreadingFactor: 8 },
		{ bandwidth: 250_000 },
		{ syncWord: 0x34 },
		{ invertIq: true },
	];
	for (const difference of differences) {
		const { a, b, carry } = radioPair();
		b.radio.configure(difference);
		assert.deepEqual(carry(HELLO), [], JSON.stringify(difference));
		a.radio.configure(difference);
		assert.equal(carry(HELLO)[0].outcome, "packet", JSON.stringify(difference));
	}
});

test("coding rate, preamble and CRC reach the air", () => {
	const { world, carry } = radioPair({ codingRate: 7, preamble: 300, crc: false });
	carry(HELLO);
	const { parityBits, preambleSymbols, crc } = world.air.recent[0].signal;
	assert.deepEqual([parityBits, preambleSymbols, crc], [3, 300, false]);
});

test("time on air is as Semtech's calculator gives it", () => {
	const { timeOnAir } = radioOn();
	const base = { bandwidth: 125_000, codingRate: 5, preamble: 8, crc: true, implicitLength: 0 };
	assert.equal(timeOnAir({ ...base, spreadingFactor: 7 }, 23).toFixed(3), "61.696");
	assert.equal(timeOnAir({ ...base, spreadingFactor: 12 }, 23).toFixed(3), "1482.752");
});

test("low-data-rate optimisation follows the symbol time and keeps the gain control", () => {
	const { radio, chip } = radioOn();
	const table = [
		[11, 125_000, 0x0c],
		[12, 125_000, 0x0c],
		[12, 250_000, 0x0c],
		[10, 125_000, 0x04],
		[12, 500_000, 0x04],
	];
	for (const [spreadingFactor, bandwidth, expected] of table) {
		radio.configure({ spreadingFactor, bandwidth });
		assert.equal(chip.registers[0x26], expected);
	}
});

test("both IQ registers follow from uplink to downlink and back", () => {
	const { radio, chip } = radioOn();
	const iq = () => [chip.registers[0x33], chip.registers[0x3b]];
	radio.send(Uint8Array.of(1), ignore);
	assert.deepEqual(iq(), [0x27, 0x1d]);
	radio.configure({ invertIq: true });
	radio.receiveOnce(10, ignore);
	assert.deepEqual(iq(), [0x67, 0x19]);
	radio.configure({ invertIq: false });
	radio.receive(ignore);
	assert.deepEqual(iq(), [0x27, 0x1d]);
});

test("the errata values are set at 500 kHz and undone below", () => {
	const { radio, chip } = radioOn();
	radio.configure({ frequency: 923_300_000, bandwidth: 500_000 });
	assert.deepEqual([chip.registers[0x36], chip.registers[0x3a]], [0x02, 0x64]);
	radio.configure({ bandwidth: 125_000 });
	assert.equal(chip.registers[0x36], 0x03);
});

test("power goes out through PA_BOOST", () => {
	const { radio, chip } = radioOn();
	const table = [
		[2, 0x80, 0x84],
		[14, 0x8c, 0x84],
		[17, 0x8f, 0x84],
		[20, 0x8f, 0x87],
	];
	for (const [power, config, dac] of table) {
		radio.configure({ power });
		radio.send(Uint8Array.of(1), ignore);
		assert.deepEqual([chip.registers[0x09], chip.registers[0x4d]], [config, dac]);
	}
});

test("a weak packet has the data sheet's RSSI and SNR", () => {
	const { world, a, b, carry } = radioPair({ spreadingFactor: 10 });
	world.air.setLink(a.board.id, b.board.id, { pathLoss: 141 });
	const [{ packet }] = carry(HELLO);
	assert.deepEqual([b.chip.registers[0x19], b.chip.registers[0x1a]], [0xd8, 40]);
	assert.deepEqual([packet.snr, packet.rssi], [-10, -127]);
});

test("a packet without a CRC is damaged to a receiver that wants one", () => {
	const { a, b, carry } = radioPair();
	a.radio.configure({ crc: false });
	assert.deepEqual(carry(HELLO), [{ outcome: "damaged" }]);
	b.radio.configure({ crc: false });
	assert.equal(carry(HELLO)[0].outcome, "packet");
});

test("a single receive times out, or outlasts its window for a packet that has begun", () => {
	const { world, a, b } = radioPair({ spreadingFactor: 12 });
	const outcomes = [];
	b.radio.receiveOnce(200, ({ outcome }) => outcomes.push(outcome));
	world.run(300);
	b.radio.receiveOnce(200, ({ outcome }) => outcomes.push(outcome));
	a.radio.send(new Uint8Array(60), ignore);
	world.run(5000);
	assert.deepEqual(outcomes, ["timeout", "packet"]);
});

test("continuous receive takes packet after packet, and sleep ends it", () => {
	const { world, a, b } = radioPair();
	const lengths = [];
	b.radio.receive(({ packet }) => lengths.push(packet.bytes.length));
	for (const length of [255, 1, 200, 7]) {
		if (length === 7) b.radio.sleep();
		a.radio.send(new Uint8Array(length), ignore);
		world.run(1000);
	}
	assert.deepEqual(lengths, [255, 1, 200]);
});

test("an impossible setting is refused by name and changes nothing", () => {
	const { a, carry } = radioPair();
	const bad = { frequency: 2.4e9, spreadingFactor: 13, bandwidth: 1, codingRate: 4, power: 30 };
	for (const [name, value] of Object.entries(bad)) {
		assert.throws(() => a.radio.configure({ [name]: value }), new RegExp(`${name} must be`));
	}
	assert.throws(() => a.radio.send(new Uint8Array(256), ignore), /payload length/);
	assert.equal(carry(HELLO)[0].outcome, "packet");
});
