import assert from "node:assert/strict";
import { test } from "node:test";
import { roleOnXs } from "../experiments/xs";
import { hdlc, notification, p1, sml, W, WH } from "../helpers/telegrams";

const POWERS = [1, 2, 21, 22, 41, 42, 61, 62].map((quantity) => `${quantity}.7.0`);
const ENERGIES = ["1.8.1", "1.8.2", "1.8.3", "1.8.4", "2.8.1", "2.8.2", "2.8.3", "2.8.4"];
const entries = [
	...ENERGIES.map((code) => [code, WH, 0, 1000]),
	...POWERS.map((code) => [code, W, 0, 7]),
];
const TELEGRAMS = {
	P1: Buffer.from(
		p1(
			...ENERGIES.map((code) => `1-0:${code}(000001.000*kWh)`),
			`0-0:98.1.0(13)${"(200501000000S)(200423192538S)(03.695*kW)".repeat(13)}`,
			"0-1:24.1.0(003)",
			"0-1:24.2.3(200512134558S)(00112.384*m3)",
			...POWERS.map((code) => `1-0:${code}(00.007*kW)`),
		),
	),
	SML: sml(entries),
	DLMS: hdlc(notification(entries)),
};

for (const [protocol, bytes] of Object.entries(TELEGRAMS)) {
	test(`${protocol}: a long telegram, wherever it is cut, keeps each turn within 20,000 instructions`, (t) => {
		const probe = {};
		const { board, world, status, watch } = roleOnXs("meter-sender", probe);
		let [worst, sum] = [0, 0];
		board.serialSource.stopped = true;
		world.run(20_000);
		watch();
		probe.onTurn = ({ instructions, calls }) => {
			if (!calls.includes("signalbox_readUart")) return;
			worst = Math.max(worst, instructions);
			sum += instructions;
		};
		for (let second = 0; second < 80; second++) {
			board.feedSerial(Buffer.concat([Buffer.alloc(second % 40), bytes]));
			world.run(1500);
		}
		t.diagnostic(
			`${bytes.length} bytes: ${Math.round(sum / 80)} instructions, ${Math.round(worst)} in the worst turn`,
		);
		const { sender } = status();
		assert.deepEqual([sender.protocol, sender.reading.imported], [protocol, 4000]);
		assert.ok(worst > 0 && worst <= 20_000, `${worst}`);
	});
}
