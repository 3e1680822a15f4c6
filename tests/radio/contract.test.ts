import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { CHIPS } from "../helpers/lorawan";
import { radioPair as pairOf, radioOn, spiCost } from "../helpers/radios";

const BANDWIDTHS = [7800, 10400, 15600, 20800, 31250, 41700, 62500, 125000, 250000, 500000];
const HELLO = [104, 101, 108, 108, 111];
const ignore = () => {};

test("time on air is as Semtech's calculator gives it", () => {
	const { timeOnAir } = radioOn();
	const base = {
		modem: "lora",
		bandwidth: 125_000,
		codingRate: 5,
		preamble: 8,
		crc: true,
		implicitLength: 0,
	};
	assert.equal(timeOnAir({ ...base, spreadingFactor: 7 }, 23).toFixed(3), "61.696");
	assert.equal(timeOnAir({ ...base, spreadingFactor: 12 }, 23).toFixed(3), "1482.752");
});

for (const model of CHIPS) {
	describe(`the radio of a ${model}`, () => {
		const radioPair = (settings = {}) => pairOf(settings, [model, model]);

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

		test("the driver's time on air is the model's for every combination", () => {
			const { world, a } = radioPair();
			for (let combination = 0; combination < 7 * 10 * 4 * 2 * 2; combination++) {
				const length = 1 + ((37 * combination) % 255);
				const digit = (below, base) => Math.floor(combination / below) % base;
				const spreadingFactor = 6 + digit(1, 7);
				const settings = {
					modem: "lora",
					preamble: 8,
					spreadingFactor,
					bandwidth: BANDWIDTHS[digit(7, 10)],
					codingRate: 5 + digit(70, 4),
					crc: digit(280, 2) > 0,
					implicitLength: digit(560, 2) || spreadingFactor === 6 ? length : 0,
				};
				a.radio.configure(settings);
				a.radio.send(new Uint8Array(length), ignore);
				world.run(20);
				const { start, end } = world.air.recent.at(-1).signal;
				// The narrow bandwidths have rounded names, such as 7,800 for 7,812.5 Hz.
				assert.ok(
					Math.abs(a.timeOnAir(settings, length, a.radio.traits.chip) / (end - start) - 1) < 0.002,
					JSON.stringify(settings),
				);
			}
		});

		test("a 255-byte packet is sent, and read, in 10 SPI transactions at most", () => {
			const { sent, read } = spiCost(model);
			assert.ok(sent <= 10 && read <= 10, `${sent} and ${read}`);
		});

		test("activity detection and RSSI tell a busy channel from a free one", () => {
			const { world, a, b } = radioPair({ spreadingFactor: 10, preamble: 40 });
			const look = () => {
				const found = [];
				b.radio.sleep();
				b.radio.detectActivity((busy) => found.push(busy));
				world.run(60);
				b.radio.receive(ignore);
				world.run(20);
				return [...found, b.radio.readRssi()];
			};
			assert.deepEqual(look(), [false, -117]);
			a.radio.send(Uint8Array.from(HELLO), ignore);
			world.run(10);
			assert.deepEqual(look(), [true, -91]);
		});

		test("a packet tells how far off its sender is", () => {
			const { a, carry } = radioPair();
			for (const offset of [5000, -12_000]) {
				a.radio.configure({ frequency: 868_100_000 + offset });
				assert.ok(Math.abs(carry(HELLO)[0].packet.frequencyError - offset) < 100);
			}
		});

		test("random bytes come from the receiver", () => {
			const { world, a } = radioPair();
			assert.throws(() => a.radio.randomBytes(8), /must be receiving/);
			a.radio.receive(ignore);
			world.run(20);
			assert.ok(new Set(a.radio.randomBytes(64)).size > 45);
		});

		test("a carrier ends by itself, and has a limit", () => {
			const { world, a } = radioPair();
			a.radio.sendCarrier(2000, ignore);
			world.run(5000);
			const { start, end } = world.air.recent[0].signal;
			assert.ok(Math.abs(end - start - 2000) < 10);
			assert.throws(() => a.radio.sendCarrier(60_000, ignore), /duration must be .* to 10000/);
			assert.throws(() => a.radio.configure({ currentLimit: 999 }), /currentLimit must be/);
		});

		for (const [fault, counter] of [
			["brownOut", "resets"],
			["hang", "resets"],
			["interrupt", "lostInterrupts"],
		]) {
			test(`a listening radio is back within 6 s of a ${fault} fault, which is counted`, () => {
				const { world, a, b } = radioPair();
				const heard = [];
				b.radio.receive(({ outcome }) => heard.push(outcome));
				world.run(100);
				if (fault === "interrupt") b.board.parts.radioInterrupt = false;
				else b.chip[fault]();
				if (fault !== "interrupt") world.run(5800);
				a.radio.send(Uint8Array.from(HELLO), ignore);
				world.run(fault === "interrupt" ? 6000 : 200);
				assert.deepEqual([heard, b.radio.health[counter], b.board.starts], [["packet"], 1, 1]);
			});
		}

		test("a radio that hangs while sending still calls back, and sends the next packet", () => {
			const { world, a, carry } = radioPair();
			let ended = false;
			a.radio.send(new Uint8Array(50), () => {
				ended = true;
			});
			world.run(20);
			a.chip.hang();
			world.run(500);
			assert.deepEqual(
				[ended, a.radio.health.resets, carry(HELLO)[0].outcome],
				[true, 1, "packet"],
			);
		});
	});
}

test("an SX1276 and an SX1262 hear each other, in LoRa and FSK", () => {
	for (const models of [CHIPS, CHIPS.toReversed()]) {
		for (const settings of [
			{},
			{ syncWord: 0x34, invertIq: true },
			{ spreadingFactor: 12 },
			{ syncWord: 0xff },
			{ modem: "fsk", preamble: 5 },
		]) {
			assert.deepEqual(
				[...pairOf(settings, models).carry(HELLO)[0].packet.bytes],
				HELLO,
				JSON.stringify(settings),
			);
		}
	}
});
