import assert from "node:assert/strict";
import { test } from "node:test";
import { radioOn, radioPair } from "../helpers/radios";

const HELLO = [104, 101, 108, 108, 111];
const ignore = () => {};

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

test("an SX1278 works at 433 MHz", () => {
	const { world, a, b, carry } = radioPair({ frequency: 433_175_000 }, [], { lowBandRadio: true });
	world.air.setLink(a.board.id, b.board.id, { pathLoss: 114 });
	assert.ok(Math.abs(carry(HELLO)[0].packet.rssi + 100) <= 1);
});
