import assert from "node:assert/strict";
import { test } from "node:test";
import { fragmentsOf } from "../helpers/packages";
import { newBoard } from "./bench";
import { busyBoard, useThePage } from "./load";
import { openSession } from "./multicast";

const PINGS = 30;

for (const [model, region] of [
	["heltec-v2", "EU868"],
	["t-beam-sx1262", "US915"],
]) {
	test(`${model}: class B hears its ping slots while the page is used and the display scrolls`, async (t) => {
		const settings = {
			"lorawan.class": "B",
			"lorawan.pingInterval": "4",
			"lorawan.interval": 86_400,
		};
		const chip = await busyBoard(t, model, {
			...settings,
			"lorawan.region": region,
			"display.on": false,
		});
		const { world, device, until } = chip;
		await until(() => device.session.isClassB, 300_000);
		await chip.patch({ display: { on: true } });
		await chip.pass(4000);
		const heard = async () => (await chip.status()).lorawan.fCntDown;
		const before = await heard();
		let sent = 0;
		const requests = useThePage(chip, 1, () => sent < PINGS);
		while (sent < PINGS) {
			const isSent = world.network.sendNow(device.session, { port: 9, hex: "" });
			await chip.pass(world.air.recent.at(-1).signal.end + 100 - world.time.now);
			if (isSent) sent++;
		}
		t.diagnostic(`${(await heard()) - before} of ${PINGS}, with ${await requests} requests`);
		assert.equal((await heard()) - before, PINGS);
	});
}

test("lilygo-t3: a timetable is rebuilt from a multicast with losses and a power cut", async (t) => {
	const chip = await newBoard(t, "lilygo-t3");
	const rows = Array.from({ length: 50 }, (_, at) => `9:${10 + at},Town ${at},1,"Mill Lane, Łódź"`);
	const file = Buffer.from(rows.join("\r\n"));
	const { send, outcome } = await openSession(chip, file, 40);
	const fragments = fragmentsOf(file, 40, 0.5, 2).filter((_, at) => at % 10 !== 3);
	const cut = fragments.length - 18;
	await send(fragments.slice(0, cut), 300);
	await chip.powerCut();
	await chip.online();
	await chip.pass(8000);
	const { missing } = (await chip.status()).lorawan.transfer;
	assert.ok(missing > 0 && missing < 5, `${missing}`);
	await send(fragments.slice(cut), 300);
	assert.equal(await outcome(), "Installed a timetable of 50 trains");
	assert.deepEqual((await chip.get("/api/timetable"))[49].stops, ["Mill Lane", "Łódź"]);
});
