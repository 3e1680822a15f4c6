import assert from "node:assert/strict";
import { test } from "node:test";
import { PLANS } from "../../simulator/network/plans";
import { CHIPS, joinedStack } from "../helpers/lorawan";
import { NEEDS_REFERENCE, reference } from "../helpers/reference";
import { modulesOn } from "../helpers/rig";

/** dBm at the chip, from each region's EIRP and a 2 dBi antenna. */
const MAX_POWER = { EU433: 10, KR920: 12, CN470: 17, US915: 21, AU915: 21, IN865: 21 };

for (const { name: region } of PLANS) {
	test(`${region}: both chips join, keep to the rules and hear both windows`, () => {
		for (const model of CHIPS) {
			const { peer, uplinks, events, world } = joinedStack({ region, model });
			for (const window of [1, 2]) {
				peer.policy.window = window;
				peer.queue.push({ port: window, hex: "00" });
				assert.ok(uplinks(30).every(({ power }) => power <= (MAX_POWER[region] ?? 14)));
			}
			assert.deepEqual([events.downlinks, events.errors], [["1:00", "2:00"], []]);
			assert.ok(new Set(peer.uplinks.map(({ frequency }) => frequency)).size >= 3);
			const sent = world.air.recent.filter(({ from }) => from === "node");
			if (/^(?:US|AU|AS)/.test(region))
				assert.ok(sent.every(({ signal }) => signal.end - signal.start <= 400));
		}
	});
}

test("KR920 listens first, and does not send on a taken channel", () => {
	const { world, uplink, peer } = joinedStack({ region: "KR920", policy: { cfList: false } });
	const jam = (frequency) => {
		const signal = { ...world.air.recent[0].signal, frequency, sf: 12, syncWord: 0, power: 14 };
		world.air.transmitBeside("node", {
			...signal,
			start: world.time.now,
			end: world.time.now + 1e6,
		});
	};
	for (const frequency of [922_100_000, 922_300_000]) jam(frequency);
	for (let count = 0; count < 10; count++) assert.equal(uplink().frequency, 922_500_000);
	jam(922_500_000);
	assert.deepEqual([uplink().error.code, peer.uplinks.length], ["channel-busy", 10]);
});

test("the tables agree with the reference's", NEEDS_REFERENCE, () => {
	const ours = modulesOn(`
		export * from "signalbox/lorawan/channels";
		export * from "signalbox/lorawan/region";
		export * from "signalbox/lorawan/region-list";`);
	for (const [name, theirs] of Object.entries(reference("regions.json").regions)) {
		const region = ours.findRegion(name);
		const plan = ours.defaultPlan(region, 0);
		const channels = theirs.defaultUplinkChannels.map((_, at) =>
			ours.uplinkFrequency(region, plan, at),
		);
		assert.deepEqual(
			channels,
			theirs.defaultUplinkChannels.map(({ hz }) => hz),
			name,
		);
		assert.deepEqual({ hz: region.rx2Frequency, dr: region.rx2DataRate }, theirs.rx2, name);
		for (const [dataRate, { modulation, sf = 0, bwHz = 125e3 }] of Object.entries(
			theirs.uplinkDataRates,
		)) {
			const rate = region.dataRates[dataRate];
			const where = `${name} DR${dataRate}`;
			// The chips have no LR-FHSS, and SF5 and SF6 are optional. So are CN470's DR6 and DR7.
			if (modulation === "LR-FHSS" || sf === 5 || sf === 6 || (name === "CN470" && dataRate > 5))
				continue;
			assert.deepEqual([rate.spreadingFactor, rate.bandwidth], [sf, bwHz], where);
			assert.ok(rate.maxPayload <= (theirs.maxUplinkAppPayload.noDwell[dataRate] ?? 0), where);
			for (const [offset, expected] of theirs.rx1DataRate.noDwell[dataRate].entries()) {
				// The reference's IN865 table has DR5 here, where RP002 has DR6 and then falls back to it.
				if (name === "IN865" && dataRate === "7") continue;
				assert.equal(
					ours.rx1DataRate(region, Number(dataRate), offset, false),
					expected,
					`${where}+${offset}`,
				);
			}
		}
	}
});
