import assert from "node:assert/strict";
import { buildDownlink } from "../../simulator/network/frames";
import { findPlan } from "../../simulator/network/plans";
import {
	FRAGMENT_PORT,
	fragmentsOf,
	GEN_APP_KEY,
	groupFor,
	le,
	SETUP_PORT,
	sessionRequest,
	transferRequest,
} from "./packages";
import { provisionedBoard } from "./rig";

/** Between fragments, as the duty cycle of a gateway demands. */
const PAUSE_MS = 3000;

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

	function joinGroup(options?) {
		const { id, request, session } = groupFor(device, options);
		assert.equal(ask(SETUP_PORT, request), `02${le(id, 1)}`);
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
				const answer = ask(SETUP_PORT, sessionRequest(id, start, timeout, group.tuning));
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

	const announcement = (file, size, more = {}) =>
		transferRequest(device, file, size, { version, count: sessionCount++, ...more });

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
