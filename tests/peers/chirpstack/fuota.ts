// A FUOTA deployment: ChirpStack sets up a multicast group, and sends a file to it in fragments.
import assert from "node:assert/strict";
import { message, types } from "./api";
import { classBOptions } from "./class-b";
import { INTERVAL, inTime, joinedDevice } from "./device";

/** ChirpStack gives each step of a deployment this long, so a report must fall within it. */
const STEP_SECONDS = 30;
const CHANNEL = {
	EU868: { multicastDr: 3, multicastFrequency: 869_525_000 },
	US915: { multicastDr: 8, multicastFrequency: 923_300_000 },
};
/** The group's frames count from 0. These three are parts of the file itself. */
const LOST_FRAMES = [0, 3, 4];
const SILENT_INTERVAL = 3600;

const TRAINS = Array.from({ length: 28 }, (_, index) => ({
	time: `${10 + (index >> 1)}:${index % 2 ? "35" : "05"}`,
	destination: `Süd ${index + 1}`,
	platform: `${1 + (index % 4)}`,
	stops: ["Mill Lane", `Halt ${index * index}`],
}));
const NOTICE = Array.from({ length: 30 }, (_, index) => `Halt ${index}`).join(" ");

const FILES = {
	timetable: {
		text: [
			"Time,Destination,Platform,Calling at",
			...TRAINS.map((train) => Object.values({ ...train, stops: `"${train.stops}"` }).join()),
		].join("\r\n"),
		async check(board) {
			const trains = await board("GET", "/api/timetable");
			assert.deepEqual(
				trains.map(({ time, destination, platform, stops }) => ({
					time,
					destination,
					platform,
					stops,
				})),
				TRAINS,
			);
		},
	},
	settings: {
		text: JSON.stringify(
			{
				display: { message: NOTICE, clock: true, advance: 15, contrast: 200, shift: true },
				time: { zone: "CET-1CEST,M3.5.0,M10.5.0/3" },
			},
			undefined,
			4,
		),
		async check(board) {
			const { display, time } = await board("GET", "/api/settings");
			const wanted = JSON.parse(FILES.settings.text);
			assert.deepEqual(display, { ...display, ...wanted.display });
			assert.equal(time.zone, wanted.time.zone);
		},
	},
};

export async function fuota(t, server, options) {
	const { region, version, packages, board: ownClass, file } = options;
	const { call } = server;
	const { settings, profile } =
		ownClass === "B" ? classBOptions(region) : { settings: {}, profile: {} };
	const device = await joinedDevice(t, server, {
		...{ region, version, packages, settings },
		sendsBeacons: options.session === "B",
		profile: { ...profile, uplinkInterval: STEP_SECONDS },
	});
	const fuotaDeploymentId = await deploy(server, device, options);
	const progress = async () =>
		(await call("Fuota.listDevices", { fuotaDeploymentId, limit: 1 })).resultList[0];
	const setInterval = (interval) =>
		device.board("PATCH", "/api/settings", { lorawan: { interval } });

	await inTime("a session is set up", async () => (await progress()).mcSessionCompletedAt, 240);
	const { multicastGroup } = await call("MulticastGroup.get", { id: fuotaDeploymentId });
	const [group] = (await device.status()).groups;
	assert.deepEqual([group.address, group.session.class], [multicastGroup.mcAddr, options.session]);
	// A report would cost the board further fragments, by chance.
	await setInterval(SILENT_INTERVAL);
	const lost = loseFrames(device.world.air, multicastGroup.mcAddr);

	await fragmentsAreQueued(server, fuotaDeploymentId);
	const queueItem = message(types.MulticastGroupQueueItem, {
		...{ multicastGroupId: fuotaDeploymentId, fPort: 1, data: Buffer.from("To all") },
	});
	await call("MulticastGroup.enqueue", { queueItem });
	const transfer = await inTime("the file", () => endedTransfer(device), 180);
	assert.equal(transfer.state, "installed", transfer.message);
	assert.equal(transfer.bytes, Buffer.byteLength(FILES[file].text));
	assert.deepEqual(lost, LOST_FRAMES);
	assert.ok(transfer.fragments > Math.max(...lost));
	await FILES[file].check(device.board);
	await device.shows("To all");
	t.diagnostic(`${transfer.bytes} bytes in ${transfer.fragments} fragments, ${lost.length} lost`);

	await setInterval(INTERVAL);
	const deployment = () => call("Fuota.getDeployment", { id: fuotaDeploymentId });
	await inTime("the deployment ends", async () => (await deployment()).completedAt, 330);
	const { errorMsg, fragStatusCompletedAt, completedAt } = await progress();
	assert.equal(errorMsg, "");
	assert.ok(fragStatusCompletedAt && completedAt);
	assert.ok(device.events("up").some(({ object }) => /^Installed /.test(object?.text)));
	assert.deepEqual(device.complaints(), []);
}

async function deploy({ call, applicationId }, device, { region, session, file }) {
	const deployment = message(types.FuotaDeployment, {
		...{ applicationId, deviceProfileId: device.deviceProfileId, name: file, ...CHANNEL[region] },
		multicastGroupType: types.MulticastGroupType[`CLASS_${session}`],
		multicastClassBPingSlotPeriodicity: 2,
		// ChirpStack plans the session (retries + 1) steps ahead, and in class B then goes back to the
		// beacon before that, by up to 128 s. With too few retries the session starts in the past.
		unicastMaxRetryCount: session === "B" ? 5 : 1,
		calculateMulticastTimeout: true,
		calculateFragmentationFragmentSize: true,
		fragmentationRedundancyPercentage: 100,
		requestFragmentationSessionStatus:
			types.RequestFragmentationSessionStatus.AFTER_SESSION_TIMEOUT,
		payload: Buffer.from(FILES[file].text),
	});
	const { id } = await call("Fuota.createDeployment", { deployment });
	await call("Fuota.addDevices", { fuotaDeploymentId: id, devEuisList: [device.devEui] });
	await call("Fuota.startDeployment", { id });
	return id;
}

function fragmentsAreQueued({ call }, fuotaDeploymentId) {
	const areQueued = async () => {
		const { jobsList } = await call("Fuota.listJobs", { fuotaDeploymentId });
		return jobsList.some(({ job }) => job === "FRAG_STATUS");
	};
	return inTime("the fragments are queued", areQueued, 240);
}

async function endedTransfer(device) {
	const { transfer } = await device.status();
	return ["installed", "failed"].includes(transfer.state) && transfer;
}

/** Cuts the link for the group's `LOST_FRAMES`. Gives the list of those that it has cut so far. */
function loseFrames(air, address) {
	const lost = [];
	air.onTransmission = ({ from, signal }) => {
		const bytes = Buffer.from(signal.bytes);
		const isToGroup = from === "gateway" && bytes.readUInt32LE(1) === Number.parseInt(address, 16);
		const isLost = isToGroup && LOST_FRAMES.includes(bytes.readUInt16LE(6));
		if (isLost) lost.push(bytes.readUInt16LE(6));
		air.setLink("gateway", "new", isLost ? undefined : {});
	};
	return lost;
}
