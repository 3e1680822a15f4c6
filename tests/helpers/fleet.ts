// The server's side of multicast and of file transfers, on node:crypto and lora-packet.
import assert from "node:assert/strict";
import { createCipheriv, createDecipheriv } from "node:crypto";
import { buildDownlink } from "../../simulator/network/frames";
import { findPlan } from "../../simulator/network/plans";
import { provisionedBoard } from "./rig";

export const GEN_APP_KEY = "8899aabbccddeeff0011223344556677";
export const [SETUP_PORT, FRAGMENT_PORT, CLOCK_PORT] = [200, 201, 202];
/** Between fragments, as the duty cycle of a gateway demands. */
const PAUSE_MS = 3000;
const GROUP_KEY = Buffer.from("00112233445566778899aabbccddeeff", "hex");

export function le(value, length) {
	const bytes = Buffer.alloc(length);
	bytes.writeUIntLE(value, 0, length);
	return bytes.toString("hex");
}

function aes(key, hex, make = createCipheriv) {
	const block = Buffer.from(hex.padEnd(32, "0"), "hex");
	return make("aes-128-ecb", key, null).setAutoPadding(false).update(block);
}

function cmac(key, message) {
	const double = (number) => BigInt.asUintN(128, number << 1n) ^ (number >> 127n ? 0x87n : 0n);
	const first = double(BigInt(`0x${aes(key, "").toString("hex")}`));
	const isWhole = message.length % 16 === 0;
	const length = 16 * Math.ceil(message.length / 16);
	const padded = Buffer.concat([message, Buffer.of(0x80)], length);
	const last =
		BigInt(`0x${padded.toString("hex", length - 16)}`) ^ (isWhole ? first : double(first));
	padded.write(last.toString(16).padStart(32, "0"), length - 16, "hex");
	return createCipheriv("aes-128-cbc", key, Buffer.alloc(16)).update(padded).subarray(-16);
}

/** Every fragment of a file in order, and after them `redundancy` times as many of parity. */
export function fragmentsOf(file, size, redundancy, version) {
	const count = Math.ceil(file.length / size);
	const padded = Buffer.concat([file], count * size);
	const plain = Array.from({ length: count }, (_, at) =>
		padded.subarray(at * size, (at + 1) * size),
	);
	const parity = Array.from({ length: Math.ceil(count * redundancy) }, (_, row) => {
		const chosen = new Set();
		const range = count + Number(Number.isInteger(Math.log2(count)));
		for (
			let x = 1 + 1001 * (row + 1), draws = 0;
			(version === 1 ? draws : chosen.size) < count >> 1;
		) {
			x = Math.floor(x / 2) + ((x & 1) ^ Number((x & 32) > 0)) * 2 ** 22;
			if (x % range < count && chosen.add(x % range)) draws++;
		}
		const sum = Buffer.alloc(size);
		for (const index of chosen) for (let at = 0; at < size; at++) sum[at] ^= plain[index][at];
		return sum;
	});
	return [...plain, ...parity].map((bytes, at) => `08${le(at + 1, 2)}${bytes.toString("hex")}`);
}

/** A joined board with the packages on, and a server that drives them. */
export function fleetBoard({ version = 2, settings = {}, ...options } = {}) {
	const rig = provisionedBoard({
		...options,
		settings: {
			"display.on": false,
			"lorawan.packages": `${version}.0.0`,
			"lorawan.genAppKey": GEN_APP_KEY,
			...settings,
		},
	});
	const { world, device } = rig;
	const plan = findPlan(device.region);
	const { beacons } = world.network;
	const root = Buffer.from(device.nwkKey ? device.appKey : GEN_APP_KEY, "hex");
	let sessionCount = 0;
	/** A request waits for the next report. */
	const usualLead = 1000 * (settings["lorawan.interval"] ?? 60) * 1.1 + 60_000;
	world.runUntil(() => device.uplinks.length > 0);
	world.run(5000);

	/** Sends a request after the next uplink, and returns the answer. */
	function ask(port, hex, limit?) {
		device.queue.push({ port, hex: hex.replaceAll(" ", "") });
		world.runUntil(() => device.queue.length === 0, 2 * 3_600_000);
		return nextOn(port, limit);
	}

	function nextOn(port, limit?) {
		const before = device.uplinks.at(-1);
		const isNew = (uplink) => uplink !== before && uplink.port === port;
		world.runUntil(() => isNew(device.uplinks.at(-1)), limit);
		return device.uplinks.at(-1).hex;
	}

	function joinGroup({ id = 0, address = 0x01ab23cd, first = 0, last = 0xffffffff } = {}) {
		const keyEncryptionKey = aes(aes(root, device.nwkKey ? "20" : "00"), "00");
		const secret = aes(keyEncryptionKey, GROUP_KEY.toString("hex"), createDecipheriv).toString(
			"hex",
		);
		const request = `02${le(id, 1)}${le(address, 4)}${secret}${le(first, 4)}${le(last, 4)}`;
		assert.equal(ask(SETUP_PORT, request), `02${le(id, 1)}`);
		const session = {
			devAddr: address.toString(16).padStart(8, "0"),
			appSKey: aes(GROUP_KEY, `01${le(address, 4)}`).toString("hex"),
			nwkSKey: aes(GROUP_KEY, `02${le(address, 4)}`).toString("hex"),
			fCntDown: [first, 0],
		};
		const group = {
			session,
			tuning: { ...plan.rx2, periodicity: undefined },
			/** Asks for a session in `lead` ms, and returns the answer with the session's virtual times. */
			planSession({ lead = usualLead, timeout = 12, periodicity = undefined, ...tuning } = {}) {
				const isClassB = periodicity !== undefined;
				const step = isClassB ? 128 : 1;
				const start = step * Math.ceil((beacons.gpsNow + lead) / 1000 / step);
				const frequency = isClassB ? 0 : plan.rx2.frequency;
				group.tuning = {
					frequency,
					dataRate: plan.rx1DataRate(plan.rates[7] ? 5 : 3, 0),
					periodicity,
					...tuning,
				};
				const timing = le(((periodicity ?? 0) << 4) | timeout, 1);
				const where = le(group.tuning.frequency / 100, 3) + le(group.tuning.dataRate, 1);
				const answer = ask(
					SETUP_PORT,
					`${isClassB ? "05" : "04"}${le(id, 1)}${le(start, 4)}${timing}${where}`,
				);
				const startsAt = beacons.at(1000 * start);
				return { answer, startsAt, endsAt: startsAt + 1000 * step * 2 ** timeout };
			},
			frame: (port, hex, more = {}) => buildDownlink(session, { port, hex, ...more }),
			/** Waits for the group's next chance, and until the frame is over. */
			transmit(wire) {
				const { frequency, dataRate, periodicity } = group.tuning;
				for (let isSent = false; !isSent; ) {
					const slot =
						periodicity === undefined
							? { start: world.time.now + 100, frequency, ...plan.rates[dataRate] }
							: beacons.nextSlot(plan, { ...group.tuning, devAddr: session.devAddr }, 100);
					isSent = world.gateway.send(slot, wire);
					world.run(
						(isSent ? world.air.recent.at(-1).signal.end + 50 : slot.start) - world.time.now,
					);
				}
			},
			send: (port, hex, more?) => group.transmit(group.frame(port, hex, more)),
		};
		return group;
	}

	/** FragSessionSetupReq. */
	function announcement(file, size, { control = 0, session = 0x01, count = sessionCount++ } = {}) {
		const fragments = Math.ceil(file.length / size);
		const fields = [le(session, 1), le(fragments, 2), le(size, 1), le(control, 1)];
		const common = `02${fields.join("")}${le(fragments * size - file.length, 1)}01020304`;
		if (version === 1) return common;
		const header = Buffer.from(`49${le(count, 2)}000102030400000000${le(file.length, 4)}`, "hex");
		const mic = cmac(aes(root, "30"), Buffer.concat([header, file]));
		return `${common}${le(count, 2)}${mic.toString("hex", 0, 4)}`;
	}

	/** Sets up a group, the file's transfer and a session, and waits for that to start. */
	function prepare(file, size, session = {}, more = {}) {
		const group = joinGroup();
		assert.equal(ask(FRAGMENT_PORT, announcement(file, size, more)), "0200");
		world.run(group.planSession(session).startsAt - world.time.now);
		return group;
	}

	const transfer = () => rig.status().lorawan.transfer;

	/** Sends a file whole, and returns what the board says of it on port 3. */
	function deliver(content, size = 200) {
		const file = Buffer.from(content);
		const group = prepare(file, size, { timeout: 10 });
		const { time: start } = device.uplinks.findLast(({ port }) => port === SETUP_PORT);
		const isOutcome = ({ port, time }) => port === 3 && time > start;
		// The board's own reports cost it a few, which a short file's parity may not make up for.
		const fragments = fragmentsOf(file, size, 0.2, version);
		for (const hex of [...fragments, ...fragments]) {
			group.send(FRAGMENT_PORT, hex);
			world.run(PAUSE_MS);
		}
		world.runUntil(() => device.uplinks.some(isOutcome));
		world.run(3000);
		return Buffer.from(device.uplinks.find(isOutcome).hex, "hex").toString();
	}

	return { ...rig, ask, nextOn, joinGroup, announcement, prepare, transfer, deliver };
}
