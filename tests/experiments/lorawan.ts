import { HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const MAX_STALL_MS = 40;
const LONG_TEXT =
	"The quick brown fox jumps over the lazy dog, and then does it all over again. ".repeat(2);
/** NewChannelReq for DR6 and DR7, on 868.3 and 869.525 MHz. */
const FAST_CHANNELS = "0708f87d84660709d2ad8477";

/** From the first boot on, at an uplink a minute. */
export function flashWrites(uplinks, settings = {}) {
	const { world, board, device } = provisionedBoard({
		settings: { "display.on": false, ...settings },
	});
	world.runUntil(() => device.uplinks.at(-1)?.fCnt >= uplinks - 1, uplinks * HOUR);
	return board.flash.writes;
}

/**
 * Sends uplinks while the display scrolls, the API is polled and the event loop stalls. The network
 * answers each, in RX1 and RX2 in turn. Then it answers none, which shows what empty windows cost,
 * with the stalls and without.
 */
export function receiveWindows({
	region = "EU868",
	model,
	dataRate,
	count,
	stallMs = MAX_STALL_MS,
}) {
	const settings = {
		"lorawan.dataRate": `${dataRate}`,
		"lorawan.interval": 86_400,
		"display.message": LONG_TEXT,
	};
	const { world, board, device, request, requestBytes, connect, sent, status } = provisionedBoard({
		region,
		model,
		settings,
	});
	const random = world.random.fork("stalls");
	const { loop, circuit } = board.machine;
	let longestStall = stallMs;
	const poll = requestBytes("GET", "/api/status");

	function busy(ms) {
		for (const end = world.time.now + ms; world.time.now < end; ) {
			const stall = longestStall * random.fraction();
			loop.stall(stall);
			if (random.below(10) === 0) connect().send(poll);
			world.run(stall + 1 + 60 * random.fraction());
		}
	}

	function exchange() {
		const before = sent().length;
		request("POST", "/api/display", { page: "Message" });
		world.run(1600);
		request("POST", "/api/lorawan/check");
		while (sent().length === before) busy(50);
		const { start, end } = sent().at(-1);
		busy(end + 2100 - world.time.now);
		request("POST", "/api/display", { page: "Network" });
		// Long enough for the slowest downlink, and for the duty cycle.
		world.run(2000 + (region === "EU868" ? 110 * (end - start) : 0));
	}

	if (dataRate > 5 && region === "EU868") device.queue.push({ mac: FAST_CHANNELS });
	world.runUntil(() => device.uplinks.length > 0);
	world.run(10_000);
	const before = status().lorawan.fCntDown;
	let received = 0;
	for (let round = 0, last = before; round < count; round++) {
		device.policy.window = 1 + (round % 2);
		exchange();
		const { fCntDown } = status().lorawan;
		if (fCntDown > last && device.uplinks.at(-1).dataRate === dataRate) received++;
		last = fCntDown;
	}

	const emptyRounds = Math.min(count, 25);
	const timeOn = () => {
		const onBefore = circuit.radio.modem.receiverOnMs;
		for (let round = 0; round < emptyRounds; round++) exchange();
		return (circuit.radio.modem.receiverOnMs - onBefore) / emptyRounds;
	};
	device.policy.answersUplinks = false;
	const emptyWindowsMs = timeOn();
	longestStall = 0;
	return { received, emptyWindowsMs, quietWindowsMs: timeOn() };
}
