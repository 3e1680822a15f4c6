import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { buildDownlink } from "../../simulator/network/frames";
import { CHIPS, HOUR, joinedStack, NWK_KEY } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const ABP = { devAddr: "26011234", appSKey: "a1".repeat(16), nwkSKey: "b2".repeat(16) };

for (const model of CHIPS) {
	for (const version of ["1.0", "1.1"]) {
		describe(`LoRaWAN ${version} on a ${model}`, () => {
			const join = (options = {}) => joinedStack({ model, version, ...options });

			test("confirmed traffic goes both ways", () => {
				const { uplink, peer } = join();
				peer.queue.push({ port: 2, hex: "02", confirmed: true });
				assert.equal(uplink({ confirmed: true }).outcome, "acknowledged");

				assert.equal(uplink().ack, true);
				peer.policy.answersUplinks = false;
				assert.equal(uplink({ confirmed: true }).outcome, "unacknowledged");
				assert.deepEqual(peer.refusals, []);
			});

			test("the device goes through the states of its diagram", () => {
				const { world, stack, peer } = join();
				const statesUntil = (isDone) => {
					const states = [];
					world.runUntil(() => {
						const state = `${stack.activation} ${stack.phase}`;
						if (state !== states.at(-1)) states.push(state);
						return states.length > 1 && isDone();
					});
					return states;
				};
				const toRx1 = ["idle", "waiting-to-send", "transmitting", "receive-delay-1", "rx1"];
				stack.joinAgain();
				assert.deepEqual(
					statesUntil(() => stack.joined),
					[...toRx1.map((phase) => `joining ${phase}`), "activated idle"],
				);
				peer.policy.answersUplinks = false;
				stack.send(1, Uint8Array.of(1));
				assert.deepEqual(
					statesUntil(() => stack.phase === "idle"),
					[...toRx1, "receive-delay-2", "rx2", "idle"].map((phase) => `activated ${phase}`),
				);
			});

			test("FPending draws uplinks until the queue is empty", () => {
				const { world, uplink, peer, events } = join();
				for (const hex of ["01", "02", "03"]) peer.queue.push({ port: 9, hex });
				uplink();
				world.run(60_000);
				assert.deepEqual([events.downlinks, peer.uplinks.length], [["9:01", "9:02", "9:03"], 3]);
			});

			test("class C takes a downlink between uplinks, and acknowledges it", () => {
				const { world, uplink, peer, events } = join({ options: { classC: true } });
				uplink();
				world.run(3_600_000);
				world.network.sendNow(peer.session, { port: 4, hex: "cc", confirmed: true });
				world.run(10_000);
				assert.deepEqual([events.downlinks, peer.uplinks.at(-1).ack], [["4:cc"], true]);
			});

			test("replays, wrong MICs and other devices' frames change nothing", () => {
				const rig = join({ options: { classC: true } });
				const { world, peer, board } = rig;
				const play = (bytes) => {
					const slot = {
						start: world.time.now + 10,
						frequency: 869_525_000,
						sf: 12,
						bandwidth: 125e3,
					};
					world.gateway.send(slot, bytes);
					world.run(3000);
				};
				rig.uplink();
				const first = buildDownlink(peer.session, { port: 1, hex: "11" });
				const next = buildDownlink(peer.session, { port: 1, hex: "22" });
				play(first);
				rig.reboot();
				const before = [JSON.stringify(rig.stack.status), board.flash.writes];
				play(first);
				play(
					buildDownlink({ ...structuredClone(peer.session), devAddr: "26000000" }, { hex: "33" }),
				);
				for (const at of next.keys()) play(next.map((byte, index) => byte ^ Number(index === at)));
				assert.deepEqual([JSON.stringify(rig.stack.status), board.flash.writes], before);
				play(next);
				assert.deepEqual(rig.events.downlinks, ["1:11", "1:22"]);
			});

			test("both counters pass 65,535", () => {
				const rig = join();
				rig.uplink();
				const record = JSON.parse(rig.board.flash.get("test/lw.counters"));
				Object.assign(record.data, { fCntUpUnused: 65_534, nFCntDown: 65_000, aFCntDown: 65_000 });
				rig.board.flash.set("test/lw.counters", Buffer.from(JSON.stringify(record)));
				Object.assign(rig.peer.session, { fCntDown: [65_535, 65_535] });
				rig.reboot();
				for (const fCnt of [65_534, 65_535, 65_536]) {
					rig.peer.queue.push({ hex: "ee" });
					assert.equal(rig.uplink().fCnt, fCnt);
				}
				assert.equal(rig.events.downlinks.length, 3);
			});
		});
	}
}

test("without answers, ADR asks, raises the power, and then slows down step by step", () => {
	const rig = joinedStack();
	rig.ask("03 53 ff00 01");
	rig.peer.policy.answersUplinks = false;
	const sent = [
		undefined,
		...Array.from({ length: 300 }, (_, i) => rig.uplink({ confirmed: i % 2 > 0 })),
	];
	const first = (matches) => sent.findIndex((uplink) => uplink && matches(uplink));
	assert.equal(
		first(({ adrAckReq }) => adrAckReq),
		64,
	);
	assert.equal(
		first(({ power }) => power === 14),
		96,
	);
	assert.deepEqual(
		[4, 3, 0].map((rate) => first(({ dataRate }) => dataRate === rate)),
		[128, 160, 256],
	);
});

test("each refusal has its name", () => {
	const { stack, world } = joinedStack({ policy: { cfList: false }, options: { dataRate: 0 } });
	const send = (port, length) => () => stack.send(port, new Uint8Array(length));
	assert.equal(stack.payloadRoom, 51);
	assert.throws(send(1, 100), { code: "too-long", message: /DR0, which holds 51/ });
	assert.throws(send(0, 1), { code: "bad-port" });
	assert.throws(() => stack.rejoin(0), { code: "unsupported" });
	send(1, 51)();
	assert.throws(send(1, 1), { code: "busy" });
	for (world.run(10_000); stack.waitFor(51) === 0; world.run(10_000)) send(1, 51)();
	assert.throws(send(1, 51), { code: "duty-cycle" });
	stack.joinAgain();
	assert.throws(send(1, 1), { code: "not-joined" });
});

test("an uplink waits only when every band is full, and not when the first channel's is", () => {
	const { stack, world, ask } = joinedStack({ options: { dataRate: 0 } });
	// Three channels in the first band and one in a second, so the first fills sooner.
	ask("03 ff 0f00 01");
	world.run(2 * HOUR);
	let sent = 0;
	for (; stack.waitFor(51) === 0; world.run(10_000)) {
		stack.send(1, new Uint8Array(51));
		sent++;
	}
	// Each band has 36 s an hour, and a frame takes 2.8 s.
	assert.equal(sent, 2 * Math.floor(36 / 2.8));
});

test("an ABP counter outlives a reboot, other keys and a factory reset", () => {
	const abp = Object.fromEntries(
		Object.entries(ABP).map(([name, hex]) => [`lorawan.${name}`, hex]),
	);
	const settings = { ...abp, "lorawan.activation": "abp", "lorawan.region": "EU868" };
	const { world, device, reboot, patch, request, board } = provisionedBoard({ settings });
	world.network.activate(device, "EU868", ABP);
	const changes = [
		reboot,
		() => [patch({ "lorawan.devAddr": "26000001" }), patch(abp)],
		() => [request("POST", "/api/reset", { erase: true }), world.run(3000), patch(settings)],
	];
	for (const change of [...changes, () => {}]) {
		const count = device.uplinks.length;
		world.runUntil(() => device.uplinks.length > count);
		world.run(5000);
		change();
	}
	assert.deepEqual([device.refusals, board.starts], [[], 3]);
});

test("a 1.1 device falls back to a 1.0 network, which knows its NwkKey as the AppKey", () => {
	const settings = {
		"lorawan.version": "1.1",
		"lorawan.nwkKey": NWK_KEY,
		"lorawan.appKey": "00".repeat(16),
	};
	const { world, device, status } = provisionedBoard({
		credentials: { appKey: NWK_KEY },
		settings,
	});
	world.runUntil(() => device.uplinks.length > 0);
	assert.equal(status().lorawan.version, "1.0");
});

test("a device registered as 1.0.2 takes random JoinNonces, and never asks for the time", () => {
	const { world, device, request } = provisionedBoard({
		settings: { "lorawan.version": "1.0.2", "wifi.ssid": "" },
	});
	for (const joinNonce of [900, 5, 400]) {
		const count = device.uplinks.length;
		device.joinNonce = joinNonce;
		world.run(1000);
		request("POST", "/api/lorawan/join");
		world.runUntil(() => device.uplinks.length > count);
	}
	assert.ok(device.uplinks.every(({ mac }) => mac === ""));
});
