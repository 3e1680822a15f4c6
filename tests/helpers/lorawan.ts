import { World } from "../../simulator/world";
import { modulesOn } from "./rig";

export const HOUR = 3_600_000;
/** One board for each radio chip. */
export const CHIPS = ["heltec-v2", "heltec-v3"];
export const NWK_KEY = "0f1e2d3c4b5a69788796a5b4c3d2e1f0";

const PROGRAM = `
	export { default as provider } from "embedded:provider/builtin";
	export { default as keyValue } from "embedded:storage/key-value";
	export * from "signalbox/lorawan/index";`;

/** The stack's own API on the real driver and a chip model, joined to the test network. */
export function joinedStack({
	region = "EU868",
	model = "heltec-v2",
	version = "1.0",
	policy = {},
	abp = undefined,
	options = {},
} = {}) {
	const world = new World();
	const peer = world.registerDevice("node", {
		region,
		nwkKey: version === "1.1" ? NWK_KEY : undefined,
	});
	const { devEui, joinEui, appKey, nwkKey } = peer;
	const { board } = modulesOn(PROGRAM, world, { model, id: "node" });
	const events = { downlinks: [], errors: [], linkChecks: [], times: [] };
	Object.assign(peer.policy, policy);
	if (abp) world.network.activate(peer, region, abp);

	function start() {
		const { provider, keyValue, Clock, AirtimeLedger, LoRaWanDevice, ...rest } = board.exports;
		const store = keyValue.open({ path: "test" });
		const clock = new Clock();
		let ready = false;
		const onReady = () => {
			ready = true;
		};
		const radio = rest.openRadio(provider.board.radio, { onReady });
		world.runUntil(() => ready);
		rig.stack = new LoRaWanDevice({
			radio,
			store,
			clock,
			airtime: new AirtimeLedger(clock, store),
			region: rest.findRegion(region),
			subBand: region === "CN470" ? 11 : 2,
			keys: abp ?? { devEui, joinEui, appKey, nwkKey },
			onDownlink: ({ port, payload }) => events.downlinks.push(`${port}:${payload.toHex()}`),
			onError: (error) => events.errors.push(error.code),
			onLinkCheck: (check) => events.linkChecks.push(check),
			onTime: (time) => events.times.push(time - world.lan.unixTime),
			...options,
		});
		rig.stack.join();
		world.runUntil(() => rig.stack.joined);
	}

	const rig = {
		world,
		board,
		peer,
		events,
		stack: undefined,
		/** Sends when it may, and returns the outcome with what the network got, if anything. */
		uplink({ hex = "01", confirmed = false } = {}) {
			const payload = Uint8Array.fromHex(hex);
			const before = peer.uplinks.at(-1);
			let result;
			while (rig.stack.waitFor(payload.length) > 0) world.run(rig.stack.waitFor(payload.length));
			const onDone = (ended) => {
				result = ended;
			};
			rig.stack.send(1, payload, { confirmed, onDone });
			world.runUntil(() => result, 3 * HOUR);
			return { ...(peer.uplinks.at(-1) === before ? {} : peer.uplinks.at(-1)), ...result };
		},
		uplinks: (count) => Array.from({ length: count }, () => rig.uplink()),
		/** Has the network send MAC commands, and returns the uplink after them. */
		ask(mac, more = {}) {
			peer.queue.push({ mac: mac.replaceAll(" ", ""), ...more });
			rig.uplink();
			return rig.uplink();
		},
		reboot() {
			board.powerCut();
			world.run(0);
			start();
		},
	};
	start();
	return rig;
}

/** The most time on the air, in ms, of any sliding hour. The signals are in order. */
export function busiestHour(signals) {
	let [first, sum, most] = [0, 0, 0];
	for (const { start, end } of signals) {
		sum += end - start;
		for (; signals[first].end <= end - HOUR; first++)
			sum -= signals[first].end - signals[first].start;
		most = Math.max(most, sum - Math.max(0, end - HOUR - signals[first].start));
	}
	return most;
}

/** The largest share of its allowance that any EU868 band was used for, in any sliding hour. */
export function dutyCycleUse(signals) {
	const bands = [
		[865e6, 868e6, 0.01],
		[868e6, 868.6e6, 0.01],
		[869.4e6, 869.65e6, 0.1],
	];
	const inBand = bands.map(([low, high]) =>
		signals.filter(({ frequency }) => frequency >= low && frequency < high),
	);
	if (inBand.flat().length !== signals.length) throw new Error("a frame is outside the bands");
	return Math.max(...inBand.map((sent, index) => busiestHour(sent) / (HOUR * bands[index][2])));
}
