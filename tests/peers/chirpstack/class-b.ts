import assert from "node:assert/strict";
import { takesDownlinksUnasked } from "./class-c";
import { joinedDevice } from "./device";

const PING_DATA_RATE = { EU868: 3, US915: 8 };
/** A beacon comes every 128 s, and the board may just miss the first. */
const LOCK_SECONDS = 320;

/** What a board and its profile need for a ping slot every 8 s, on the region's own frequencies. */
export function classBOptions(region) {
	return {
		settings: { class: "B", pingInterval: "8" },
		profile: {
			supportsClassB: true,
			classBTimeout: 60,
			classBPingSlotPeriodicity: 3,
			classBPingSlotDr: PING_DATA_RATE[region],
		},
	};
}

/** The board finds the beacon and says so, and ChirpStack then sends in its ping slots. */
export async function classB(t, server, { region, version }) {
	const device = await joinedDevice(t, server, {
		region,
		version,
		sendsBeacons: true,
		...classBOptions(region),
	});
	await device.entersClass("B", LOCK_SECONDS);
	assert.equal((await device.status()).beacon.state, "locked");
	await takesDownlinksUnasked(device);
	assert.deepEqual(device.complaints(), []);
}
