import assert from "node:assert/strict";
import { test } from "node:test";
import { durationMs } from "../../simulator/chips/lora-signal";
import { meterBridge } from "../helpers/meters";

/** What a sender that ran 0a730e8 put on the air: a hello, and its first batch. */
const FRAMES = [
	"010001a00201000000842d810a4e181b684155abc0",
	"010001a003010000004d27f1beb3dd010101a00100949e68690a02770f0000000052794200005700062d000923000f649d6cb91dee971d",
];
const FORMAT = {
	...{ frequency: 869_525_000, sf: 9, bandwidth: 125_000, syncWord: 0x12, power: 14 },
	...{ preambleSymbols: 8, parityBits: 1, crc: true },
	...{ invertedIq: false, lowDataRate: false, implicitHeader: false },
};

test("the frames of the first release's sender are stored, published and acknowledged", () => {
	const { world, senders, receiver, rows, published } = meterBridge(1);
	senders[0].board.powerCut(1e9);
	world.run(30_000);
	for (const hex of FRAMES) {
		const bytes = [...Buffer.from(hex, "hex")];
		const { now: start } = world.time;
		const end = start + durationMs(FORMAT, bytes.length);
		world.air.transmit("released", { ...FORMAT, bytes, start, end });
		world.run(5000);
	}
	assert.deepEqual(
		rows().map(({ p_w, e_kwh }) => [p_w, e_kwh]),
		[
			["167", "4356.434"],
			["157", "4356.434"],
		],
	);
	assert.deepEqual(
		published().map(({ p_w }) => p_w),
		[167, 157],
	);
	// That sender took an answer with this head, and with this tag after the time.
	const answer = Buffer.from(receiver.sent().at(-1).bytes);
	assert.deepEqual(
		[answer.toString("hex", 0, 13), answer.toString("hex", 18, 22), answer.length],
		["010101a004010000004d27f1be", "2e954bfd", 30],
	);
});
