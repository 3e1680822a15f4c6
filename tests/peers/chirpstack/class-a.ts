import assert from "node:assert/strict";
import { types } from "./api";
import { inTime, joinedDevice } from "./device";

const JOIN_RATE = { EU868: 5, US915: 0 };
const FASTEST_RATE = { EU868: 5, US915: 3 };
/** The channels of the configuration, in MHz. */
const CHANNELS = {
	EU868: [867.1, 867.3, 867.5, 867.7, 867.9, 868.1, 868.3, 868.5],
	US915: [903.9, 904.1, 904.3, 904.5, 904.7, 904.9, 905.1, 905.3, 904.6],
};

/** A sensor's life in class A: join, reports, ADR, confirmed traffic, restarts and a new join. */
export async function classA(t, server, { region, version }) {
	const device = await joinedDevice(t, server, { region, version });
	const [join] = device.events("join");
	const status = await device.status();
	assert.deepEqual([status.devAddr, status.version], [join.devAddr, version.slice(0, 3)]);

	await reportsAreDecoded(device);
	await downlinksAreEncoded(device);
	await uplinksAreConfirmed(device);
	await followsAdr(device, region);
	await answersAndAsks(device);
	await outlivesPowerCut(device);
	await restartsWhenTold(device);
	await joinsAgain(device);

	const { call, tenantId } = server;
	const { resultList } = await call("Gateway.list", { tenantId, limit: 100 });
	const gateway = resultList.find(({ gatewayId }) => gatewayId === device.gatewayId);
	assert.equal(gateway.state, types.GatewayState.ONLINE);
	const used = device.events("up").map(({ txInfo }) => txInfo.frequency / 1e6);
	assert.deepEqual(
		used.filter((megahertz) => !CHANNELS[region].includes(megahertz)),
		[],
	);
	assert.deepEqual(device.complaints(), []);
}

async function reportsAreDecoded(device) {
	// US915's slowest rate has no room for every reading, so they may take two uplinks.
	const readings = () => Object.assign({}, ...device.events("up").map(({ object }) => object));
	await inTime("four readings", () => Object.keys(readings()).length >= 4);
	const { battery, ...air } = readings();
	assert.deepEqual(air, { celsius: 21.5, humidity: 48, hectopascals: 1013.2 });
	assert.ok(battery > 3.5 && battery < 4.3, `a battery of ${battery} V`);

	// The board refuses a message while it waits for the answer to a report.
	const send = () => device.board("POST", "/api/messages", { text: "Grüße" });
	await inTime("a message is taken", async () => (await send()).queued);
	const uplink = await inTime("its uplink", () => device.events("up").find((up) => up.fPort === 3));
	assert.deepEqual(uplink.object, { text: "Grüße" });
}

async function downlinksAreEncoded(device) {
	const id = await device.enqueue({ object: { text: "Gleis 3 → Süd" }, confirmed: true });
	await device.enqueue({ object: { interval: 21 } });
	assert.equal(await device.hasConfirmed(id), true);
	await device.shows("Gleis 3 → Süd");
	const interval = async () => (await device.board("GET", "/api/settings")).lorawan.interval;
	await inTime("the new interval", async () => (await interval()) === 21);
}

async function uplinksAreConfirmed(device) {
	await device.board("PATCH", "/api/settings", { lorawan: { confirmed: true } });
	const first = await device.next("up", ({ confirmed }) => confirmed);
	const { fCntDown } = await device.status();
	// By the next one, the board has had an answer or has logged that none came.
	await device.next("up", ({ fCnt }) => fCnt > first.fCnt);
	await inTime("an answer", async () => (await device.status()).fCntDown > fCntDown);
	assert.doesNotMatch(JSON.stringify(await device.board("GET", "/api/log")), /not acknowledged/);
	await device.board("PATCH", "/api/settings", { lorawan: { confirmed: false } });
}

/** The link is strong, so ChirpStack asks for the fastest rate and then for less power. */
async function followsAdr(device, region) {
	const uplinks = device.events("up");
	const [first, last] = [uplinks[0], uplinks.at(-1)];
	assert.deepEqual([last.adr, last.dr], [true, FASTEST_RATE[region]]);
	assert.equal((await device.status()).dataRate, last.dr);
	// ChirpStack's JSON leaves out a 0. In EU868 the board joins at the fastest rate already.
	assert.equal(first.dr ?? 0, JOIN_RATE[region]);
	const [before, after] = [first, last].map(({ rxInfo }) => rxInfo[0].rssi);
	assert.ok(after < before, `the signal went from ${before} to ${after} dBm`);
}

/** DevStatusReq, LinkCheckReq and DeviceTimeReq. The board has no other source of time. */
async function answersAndAsks(device) {
	assert.equal(Math.round(device.events("status")[0].batteryLevel), 80);
	await device.board("POST", "/api/lorawan/check");
	const check = await inTime("a link check", async () => (await device.status()).linkCheck);
	assert.equal(check.gateways, 1);
	const { time } = await device.board("GET", "/api/status");
	assert.equal(time.source, "lorawan");
	assert.ok(Math.abs(time.now - Date.now()) < 5000, `the board's time is ${time.now}`);
}

async function outlivesPowerCut(device) {
	const before = await device.next("up");
	await device.powerCut();
	const after = await device.next("up", ({ fCnt }) => fCnt > before.fCnt + 1);
	assert.deepEqual([after.devAddr, device.events("join").length], [before.devAddr, 1]);
	await device.enqueue({ object: { text: "After the cut" } });
	await device.shows("After the cut");
}

/** The order is confirmed before the restart, or ChirpStack would take it for lost. */
async function restartsWhenTold(device) {
	const id = await device.enqueue({ object: { restart: true }, confirmed: true });
	assert.equal(await device.hasConfirmed(id), true);
	// Nothing answers while it starts.
	const status = () => device.board("GET", "/api/status").catch(() => undefined);
	await inTime("a restart", async () => (await status())?.lastRestart.cause === "restart");
}

/** ChirpStack refuses a DevNonce that it has seen. */
async function joinsAgain(device) {
	await device.enqueue({ object: { rejoin: true } });
	const { devAddr } = await device.next("join");
	await device.next("up", (uplink) => uplink.devAddr === devAddr);
}
