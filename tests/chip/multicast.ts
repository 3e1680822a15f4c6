// A file's way to the image by multicast, in US915 at DR13, where a gateway needs no pauses.
import assert from "node:assert/strict";
import { buildDownlink } from "../../simulator/network/frames";
import { findPlan } from "../../simulator/network/plans";
import {
	FRAGMENT_PORT,
	GEN_APP_KEY,
	groupFor,
	SETUP_PORT,
	sessionRequest,
	transferRequest,
} from "../helpers/packages";

const TUNING = { frequency: 923_300_000, dataRate: 13 };

/** Sets the board up for this file, and waits until its session is open. */
export async function openSession(chip, file, size) {
	const { world, until } = chip;
	const device = await chip.setUpDevice({
		"lorawan.region": "US915",
		"lorawan.dataRate": "3",
		"lorawan.interval": 86_400,
		"lorawan.packages": "2.0.0",
		"lorawan.genAppKey": GEN_APP_KEY,
		"display.on": false,
	});
	const lastOn = (port) => device.uplinks.findLast((uplink) => uplink.port === port);
	async function ask(port, hex) {
		const before = lastOn(port);
		await chip.pass(3000);
		device.queue.push({ port, hex });
		await chip.request("POST", "/api/lorawan/check");
		await until(() => lastOn(port) !== before, 120_000);
		return lastOn(port).hex;
	}
	const { request, session } = groupFor(device);
	assert.equal(await ask(SETUP_PORT, request), "0200");
	assert.equal(await ask(FRAGMENT_PORT, transferRequest(device, file, size)), "0200");
	const start = Math.ceil(world.network.beacons.gpsNow / 1000) + 15;
	assert.match(await ask(SETUP_PORT, sessionRequest(0, start, 15, TUNING)), /^0400/);
	await until(() => world.network.beacons.gpsNow > 1000 * start);

	/** Sends the fragments, one every `period` ms. */
	function send(fragments, period) {
		const slot = { frequency: TUNING.frequency, ...findPlan("US915").rates[TUNING.dataRate] };
		for (const [index, hex] of fragments.entries()) {
			const time = world.time.now + period * (index + 1);
			const wire = buildDownlink(session, { port: FRAGMENT_PORT, hex });
			world.time.at(time - period / 2, () => world.gateway.send({ ...slot, start: time }, wire));
		}
		return chip.pass(period * (fragments.length + 2));
	}
	/** What the board says of the file. */
	const outcome = async (limit?) =>
		String(Buffer.from((await until(() => lastOn(3), limit)).hex, "hex"));
	return { device, ask, send, outcome };
}
