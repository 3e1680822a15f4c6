// A new board behind a gateway of its own, registered by the steps in docs/lorawan.md.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Random } from "../../../simulator/random";
import { boardApi, liveSimulation } from "../../helpers/live";
import { basic } from "../../helpers/rig";
import { message, types } from "./api";
import { REGIONS } from "./configuration";

/** The shortest that a board allows, in seconds. */
export const INTERVAL = 20;
const MAC_VERSIONS = { "1.0.4": "LORAWAN_1_0_4", "1.1": "LORAWAN_1_1_0" };
/** The API numbers the versions of all three packages alike. */
const PACKAGE_VERSIONS = { off: 0, "1.0.0": 1, "2.0.0": 2 };

/** For what takes some uplinks. It asks once a second, which spares the server and the board. */
export async function inTime(what, read, seconds = 120) {
	const end = Date.now() + 1000 * seconds;
	while (Date.now() < end) {
		const value = await read();
		if (value) return value;
		await sleep(1000);
	}
	assert.fail(`not within ${seconds} s: ${what}`);
}

/** Resolves when the board has joined. `profile` and `settings` add to the usual ones. */
export async function joinedDevice(t, server, options) {
	const { region, version, packages = "off", profile = {}, settings = {} } = options;
	// A beacon would drown an unconfirmed uplink now and then, so only class B gets any.
	const { sendsBeacons = false } = options;
	const { call, tenantId, applicationId } = server;
	const random = new Random(t.name);
	const hex = (length) => random.bytes(length).toString("hex");
	const [gatewayId, devEui] = [hex(8), hex(8)];
	// In 1.0, the GenAppKey does for the packages what the AppKey does in 1.1.
	const keys = { appKey: hex(16), [version === "1.1" ? "nwkKey" : "genAppKey"]: hex(16) };

	const gateway = message(types.Gateway, {
		gatewayId,
		tenantId,
		name: t.name,
		statsInterval: 30,
		downlinkPriority: 10,
	});
	await call("Gateway.create", { gateway });
	const simulation = await liveSimulation(t, {
		scenario: "factory",
		gateway: { host: "127.0.0.1", port: REGIONS[region].bridgePort, eui: gatewayId, sendsBeacons },
	});
	const board = boardApi(simulation, "new");

	const deviceProfile = message(types.DeviceProfile, {
		...{ tenantId, name: t.name, region: types.Region[region] },
		macVersion: types.MacVersion[MAC_VERSIONS[version]],
		regParamsRevision: types.RegParamsRevision.RP002_1_0_3,
		...{ adrAlgorithmId: "default", supportsOtaa: true, flushQueueOnActivate: true },
		...{ uplinkInterval: INTERVAL, deviceStatusReqInterval: 1 },
		payloadCodecRuntime: types.CodecRuntime.JS,
		payloadCodecScript: await formatterOf(simulation),
		appLayerParams: packageFields(packages),
		...profile,
	});
	const { id: deviceProfileId } = await call("DeviceProfile.create", { deviceProfile });
	const device = message(types.Device, { devEui, name: t.name, applicationId, deviceProfileId });
	await call("Device.create", { device });
	// What the form calls the application key of a 1.0 device is `nwkKey` in the API.
	const serverKeys = version === "1.1" ? keys : { nwkKey: keys.appKey, genAppKey: keys.genAppKey };
	await call("Device.createKeys", {
		deviceKeys: message(types.DeviceKeys, { devEui, ...serverKeys }),
	});

	const lorawan = { region, version, packages, devEui, interval: INTERVAL, ...keys, ...settings };
	const answer = await board("PATCH", "/api/settings", { sensor: { kind: "bme280" }, lorawan });
	assert.equal(answer.lorawan?.devEui, devEui, JSON.stringify(answer));

	const events = (kind) =>
		server.events.filter((event) => event.devEui === devEui && event.kind === kind);
	const status = async () => (await board("GET", "/api/status")).lorawan;
	await inTime("a join and an uplink", () => events("up").length > 0);

	return {
		...{ devEui, deviceProfileId, gatewayId, world: simulation.world, board, events, status },
		/** The next event of this kind that `matches`. */
		next(kind, matches = (_event) => true) {
			const known = events(kind).length;
			return inTime(`${kind} ${matches}`, () => events(kind).slice(known).find(matches));
		},
		/** Queues a downlink. An `object` goes through the formatter. Gives the item's id. */
		async enqueue({ object, ...fields }) {
			const encoded = object && { fPort: 1, object: types.Struct.fromJavaScript(object) };
			const queueItem = message(types.DeviceQueueItem, { devEui, ...encoded, ...fields });
			return (await call("Device.enqueue", { queueItem })).id;
		},
		/** Whether the board has confirmed this item, once ChirpStack has an outcome. */
		async hasConfirmed(id) {
			const outcome = () => events("ack").find(({ queueItemId }) => queueItemId === id);
			return (await inTime("the outcome of a confirmed downlink", outcome)).acknowledged;
		},
		shows: (text) =>
			inTime(`the message "${text}"`, async () =>
				(await board("GET", "/api/messages")).some((entry) => entry.text === text),
			),
		/** Waits until ChirpStack takes the device to be in this class. */
		entersClass: (name, seconds?) =>
			inTime(
				`class ${name}`,
				async () =>
					(await call("Device.get", { devEui })).classEnabled ===
					types.DeviceClass[`CLASS_${name}`],
				seconds,
			),
		/** Waits until the last uplink's windows are long closed. */
		fallsSilent: () =>
			inTime("silence", () => Date.now() - Date.parse(events("up").at(-1).time) > 10_000),
		powerCut: () => simulation.post("/api/boards/new/power-cut"),
		/** What ChirpStack has logged against the device. */
		complaints: () => events("log").map(({ code, description }) => `${code}: ${description}`),
	};
}

function packageFields(packages) {
	const version = PACKAGE_VERSIONS[packages];
	return message(types.AppLayerParams, {
		...{ ts003Version: version, ts004Version: version, ts005Version: version },
		...{ ts003FPort: 202, ts004FPort: 201, ts005FPort: 200 },
	});
}

/** As the board's page offers it. */
async function formatterOf(simulation) {
	const [{ board, url }] = simulation.bench.boards;
	const headers = { Authorization: basic(board.password) };
	return (await fetch(`${url}/api/decoder.js`, { headers })).text();
}
