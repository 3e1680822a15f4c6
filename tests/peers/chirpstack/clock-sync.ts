import assert from "node:assert/strict";
import { inTime, joinedDevice } from "./device";

const PORT = 202;
/** TS003's ForceDeviceResyncReq, for up to three requests. */
const FORCE_RESYNC = Buffer.of(0x03, 3);
const HOUR = 3_600_000;

/** A clock that is an hour ahead is set right by ChirpStack's answer to AppTimeReq. */
export async function clockSync(t, server, options) {
	const device = await joinedDevice(t, server, options);
	const time = async () => (await device.board("GET", "/api/status")).time;
	const isFromNetwork = async () => (await time()).source === "lorawan";
	// The first report asks with a MAC command, whose answer must not be what mends the clock.
	await inTime("the time by DeviceTimeReq", isFromNetwork);
	await device.board("PUT", "/api/time", { now: Date.now() + HOUR });
	assert.ok((await time()).now > Date.now() + HOUR / 2);

	await device.enqueue({ fPort: PORT, data: FORCE_RESYNC });
	await device.next("up", ({ fPort }) => fPort === PORT);
	await inTime("the time by TS003", isFromNetwork);
	const error = (await time()).now - Date.now();
	assert.ok(Math.abs(error) < 5000, `the clock is off by ${error} ms`);
	assert.deepEqual(device.complaints(), []);
}
