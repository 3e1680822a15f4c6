import assert from "node:assert/strict";
import { test } from "node:test";
import { meterBridge } from "../helpers/meters";
import { p1 } from "../helpers/telegrams";

function bridgeFor(...lines) {
	const bridge = meterBridge(1);
	const { serialSource } = bridge.senders[0].board;
	const say = (...next) => {
		serialSource.encode = () => Buffer.from(p1("1.8.0(12345.678*kWh)", ...next));
		bridge.world.run(700_000);
		return bridge.published().at(-1);
	};
	return { ...bridge, say, state: say(...lines) };
}

const phases = (watts) => [36, 56, 76].map((quantity) => `${quantity}.7.0(${watts}*W)`);

test("the meter's own total wins over the sum of its phases", () => {
	const { state } = bridgeFor("16.7.0(-600*W)", ...phases(200));
	assert.deepEqual([state.p_w, state.p1_w], [-600, null]);
});

test("phases that differ from the total by rounding alone are kept", () => {
	const { p_w, p1_w, p2_w, p3_w } = bridgeFor("16.7.0(601.2*W)", ...phases(200.4)).state;
	assert.deepEqual([p_w, p1_w, p2_w, p3_w], [601, 201, 200, 200]);
});

test("a power that no batch holds raises a fault, and the energy still arrives", () => {
	const { state, say, senders } = bridgeFor("16.7.0(9*MW)");
	assert.deepEqual([state.e_kwh, state.p_w], [12_345.678, null]);
	assert.match(JSON.stringify(senders[0].status().faults), /too large/);
	assert.equal(say("16.7.0(35*kW)").p_w, 35_000);
	assert.deepEqual(senders[0].status().faults, []);
});
