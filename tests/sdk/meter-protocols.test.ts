import assert from "node:assert/strict";
import { test } from "node:test";
import { roleOnXs } from "../experiments/xs";
import { LONG_TELEGRAMS } from "../helpers/telegrams";

for (const [protocol, bytes] of Object.entries(LONG_TELEGRAMS)) {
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
