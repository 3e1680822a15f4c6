import assert from "node:assert/strict";
import { joinedDevice } from "./device";

/** A 1.0 device is in class C from its join, and a 1.1 device from its DeviceModeInd. */
export async function classC(t, server, { region, version }) {
	const device = await joinedDevice(t, server, {
		...{ region, version, settings: { class: "C" } },
		profile: { supportsClassC: true, classCTimeout: 30 },
	});
	await device.entersClass("C");
	await takesDownlinksUnasked(device);
	assert.deepEqual(device.complaints(), []);
}

/** With an hour between reports, no uplink opens a window for these. */
export async function takesDownlinksUnasked(device) {
	await device.next("up");
	await device.board("PATCH", "/api/settings", { lorawan: { interval: 3600 } });
	await device.fallsSilent();
	const uplinks = device.events("up").length;
	await device.enqueue({ object: { text: "Unasked" } });
	await device.shows("Unasked");
	assert.equal(device.events("up").length, uplinks);

	const id = await device.enqueue({ object: { text: "Confirm this" }, confirmed: true });
	assert.equal(await device.hasConfirmed(id), true);
	await device.shows("Confirm this");
}
