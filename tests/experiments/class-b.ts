import { provisionedBoard } from "../helpers/rig";

const MAX_STALL_MS = 40;

/** A class B board, once the network has seen that it keeps its ping slots. */
export function classBBoard({ settings = {}, ...options } = {}) {
	const all = { "display.on": false, "lorawan.class": "B", "lorawan.pingInterval": "8" };
	const rig = provisionedBoard({ ...options, settings: { ...all, ...settings } });
	const { world, device } = rig;
	const heard = () => rig.status().lorawan.fCntDown;
	world.runUntil(() => device.session?.isClassB);
	world.run(5000);

	/** Sends a downlink in the next ping slot, and returns whether it has arrived. */
	function ping(more = {}, pass = (ms) => world.run(ms)) {
		const before = heard();
		while (!world.network.sendNow(device.session, { port: 9, hex: "00ff", ...more })) pass(1000);
		pass(world.air.recent.at(-1).signal.end + 200 - world.time.now);
		return heard() > before;
	}
	return { ...rig, ping, beacon: () => rig.status().lorawan.beacon };
}

/** Ping slots heard of `count`, while the board reports, is polled and stalls as in `receiveWindows`. */
export function pingSlots({ count, hasBeacons = true, ...options }) {
	const rig = classBBoard(options);
	const { world, board, connect, requestBytes } = rig;
	const random = world.random.fork("stalls");
	const { modem } = board.machine.circuit.radio;
	const poll = requestBytes("GET", "/api/status");

	function busy(ms) {
		for (const end = world.time.now + ms; world.time.now < end; ) {
			const stall = MAX_STALL_MS * random.fraction();
			board.machine.loop.stall(stall);
			if (random.below(100) === 0) connect().send(poll);
			world.run(stall + 1 + 60 * random.fraction());
		}
	}

	world.network.beacons.isOn = hasBeacons;
	const [start, onBefore] = [world.time.now, modem.receiverOnMs];
	let received = 0;
	for (let round = 0; round < count; round++) if (rig.ping({}, busy)) received++;
	const minutes = (world.time.now - start) / 60_000;
	const receiverOn = (modem.receiverOnMs - onBefore) / (world.time.now - start);
	return { received, minutes, receiverOn, beacon: rig.beacon() };
}
