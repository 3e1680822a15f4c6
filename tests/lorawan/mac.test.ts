import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { CHIPS, joinedStack } from "../helpers/lorawan";

const frequencies = (uplinks) =>
	[...new Set(uplinks.map(({ frequency }) => frequency / 1e6))].sort();
/** Three bytes of 100 Hz. */
const hz = (megahertz) =>
	Buffer.from(Uint32Array.of(Math.round(megahertz * 1e4)).buffer).toString("hex", 0, 3);

for (const model of CHIPS) {
	describe(`MAC commands on a ${model}`, () => {
		const join = (options = {}) => joinedStack({ model, ...options });

		function assertHears(rig) {
			const before = rig.events.downlinks.length;
			rig.peer.queue.push({ port: 7, hex: "aa" });
			rig.uplink();
			assert.deepEqual(rig.events.downlinks.slice(before), ["7:aa"]);
		}

		test("LinkADRReq sets the rate, the power, the channels and the repeats", () => {
			const rig = join();
			const next = rig.ask("03 32 0600 03");
			assert.deepEqual([next.mac, next.sf, next.power, next.copies], ["0307", 9, 10, 3]);
			assert.deepEqual(frequencies(rig.uplinks(12)), [868.3, 868.5]);
		});

		test("a LinkADRReq with one bad part changes nothing, and says which", () => {
			const rig = join();
			const cases = {
				"03 32 0001 01": "0306",
				"03 32 0000 01": "0306",
				"03 82 0100 01": "0305",
				"03 39 0100 01": "0303",
			};
			for (const [request, answer] of Object.entries(cases)) {
				const { mac, sf, power } = rig.ask(request);
				assert.deepEqual([mac, sf, power], [answer, 7, 14], request);
			}
		});

		test("a block of LinkADRReq is applied whole or not at all", () => {
			const rig = join({ region: "US915" });
			assert.equal(rig.ask("0330000071 0330000001").mac, "03060306");
			assert.equal(rig.uplink().dataRate, 0);
			const next = rig.ask("0330020071 0330000f01");
			assert.deepEqual([next.mac, next.dataRate], ["03070307", 3]);
			assert.deepEqual(frequencies(rig.uplinks(40)), [903.9, 904.1, 904.3, 904.5]);
		});

		test("DutyCycleReq spaces the uplinks, also across a reboot", () => {
			const rig = join();
			const first = rig.ask("04 0c");
			rig.reboot();
			assert.equal(first.mac, "04");
			assert.ok(rig.uplink().time - first.time > 4095 * 46);
		});

		test("RXParamSetupReq moves both windows, and its answer sticks until a downlink", () => {
			const rig = join();
			assert.equal(rig.ask(`05 23 ${hz(869.4625)}`).mac, "0507");
			rig.reboot();
			assert.equal(rig.uplink().mac, "0507");
			assertHears(rig);
			assert.equal(rig.world.air.recent.at(-1).signal.sf, 9);
			rig.peer.policy.window = 2;
			assertHears(rig);
			assert.equal(rig.world.air.recent.at(-1).signal.frequency, 869_462_500);
			assert.equal(rig.uplink().mac, "");
			assert.equal(rig.ask(`05 6e ${hz(915)}`).mac, "0500");
			assertHears(rig);
		});

		test("DevStatusReq gets the battery and the margin", () => {
			for (const [charge, level] of [
				[100, "fe"],
				[0, "01"],
				["external", "00"],
				[undefined, "ff"],
			]) {
				assert.equal(join({ options: { battery: () => charge } }).ask("06").mac, `06${level}0a`);
			}
		});

		test("NewChannelReq adds and removes a channel, and leaves the default ones", () => {
			const rig = join({ policy: { cfList: false } });
			assert.equal(rig.ask(`07 03 ${hz(866.1)} 50`).mac, "0703");
			assert.ok(frequencies(rig.uplinks(30)).includes(866.1));
			assert.equal(
				rig.ask(`07 03 000000 00 07 00 ${hz(867.1)} 50 07 04 ${hz(915)} 50`).mac,
				"070307000702",
			);
			assert.deepEqual(frequencies(rig.uplinks(30)), [868.1, 868.3, 868.5]);
		});

		test("DR6 and DR7 work on channels made for them", () => {
			const rig = join({ policy: { cfList: false } });
			rig.ask(`07 03 ${hz(868.3)} 66 07 04 ${hz(868.8)} 77`);
			for (const [request, dataRate] of [
				["03 60 0800 01", 6],
				["03 70 1000 01", 7],
			]) {
				assert.equal(rig.ask(request).dataRate, dataRate);
				assertHears(rig);
			}
		});

		test("RXTimingSetupReq delays the windows, and draws no uplink of its own", () => {
			const rig = join();
			assert.equal(rig.ask("08 05").mac, "08");
			rig.world.run(600_000);
			assert.equal(rig.peer.uplinks.length, 2);
			assertHears(rig);
			const [up, down] = rig.world.air.recent.slice(-2).map(({ signal }) => signal);
			assert.equal(Math.round(down.start - up.end), 5000);
		});

		test("TxParamSetupReq lifts the dwell time and caps the power, where a region has it", () => {
			const rig = join({ region: "AS923-1" });
			assert.equal(rig.ask("03 00 0300 01").mac, "0305");
			const next = rig.ask("09 01");
			assert.deepEqual([next.mac, next.power], ["09", 8]);
			assert.equal(rig.ask("03 00 0300 01").sf, 12);
			assert.equal(join().ask("09 01 06").mac.slice(0, 2), "06");
		});

		test("DlChannelReq moves RX1", () => {
			const rig = join();
			rig.ask("03 ff 0100 01");
			assert.equal(rig.ask(`0a 00 ${hz(869.1)}`).mac, "0a03");
			assertHears(rig);
			assert.equal(rig.world.air.recent.at(-1).signal.frequency, 869_100_000);
			assert.equal(rig.ask(`0a 0c ${hz(869.1)}`).mac, "0a01");
		});

		test("LinkCheckReq and DeviceTimeReq are answered", () => {
			const { stack, uplink, events } = join();
			stack.requestLinkCheck();
			stack.requestTime();
			assert.equal(uplink().mac, "020d");
			assert.deepEqual(events.linkChecks, [{ margin: 34, gateways: 1 }]);
			assert.ok(Math.abs(events.times[0]) < 10, `${events.times} ms off`);
		});

		test("answers that overflow FOpts go first, on port 0", () => {
			const rig = join();
			assert.equal(rig.ask("06".repeat(8)).hex, "01");
			const { port, mac } = rig.peer.uplinks.at(-2);
			assert.deepEqual([port, mac], [0, "06ff0a".repeat(8)]);
		});

		test("an unknown or cut-off command ends the list", () => {
			const rig = join();
			for (const rest of ["7f 06", "05 00", "0c 11 06"])
				assert.equal(rig.ask(`06 ${rest}`).mac, "06ff0a");
		});

		test("1.1: RekeyInd is sent until it is confirmed, and a block is answered once", () => {
			const rig = join({ version: "1.1", policy: { answersUplinks: false } });
			assert.deepEqual(
				rig.uplinks(2).map(({ mac }) => mac),
				["0b01", "0b01"],
			);
			rig.peer.policy.answersUplinks = true;
			rig.uplink();
			assert.equal(rig.ask("0350010001 0350030001").mac, "0307");
			assertHears(rig);
		});

		test("1.1: ADRParamSetupReq sets when an answer is asked for", () => {
			const rig = join({ version: "1.1" });
			assert.equal(rig.ask("0c 21").mac, "0c");
			assert.deepEqual(
				rig.uplinks(5).map(({ adrAckReq }) => adrAckReq),
				[false, false, false, true, false],
			);
		});

		test("1.1: ForceRejoinReq is repeated as told, and an answer gives new keys", () => {
			const rig = join({ version: "1.1" });
			const { appSKey } = rig.peer.session;
			rig.peer.policy.answersJoins = false;
			rig.ask("0e 25 02");
			rig.world.run(600_000);
			assert.deepEqual(rig.peer.rejoins, [2, 2, 2]);
			rig.peer.policy.answersJoins = true;
			for (const type of [0, 1, 2]) {
				rig.stack.rejoin(type);
				rig.world.run(20_000);
				assert.equal(rig.uplink().fCnt, 0, `type ${type}`);
			}
			assert.notEqual(rig.peer.session.appSKey, appSKey);
			assertHears(rig);
		});

		test("1.1: RejoinParamSetupReq makes it rejoin after so many uplinks", () => {
			const rig = join({ version: "1.1" });
			rig.peer.policy.answersJoins = false;
			assert.equal(rig.ask("0f f0").mac, "0f01");
			rig.uplinks(34);
			assert.deepEqual(rig.peer.rejoins, [0, 0]);
		});

		test("1.1: a class C device says so, and an ABP one that it is new", () => {
			assert.equal(join({ version: "1.1", options: { classC: true } }).uplink().mac, "0b012002");
			const [appSKey, nwkSKey, sNwkSIntKey, nwkSEncKey] = [..."abcd"].map((digit) =>
				digit.repeat(32),
			);
			const rig = join({ abp: { devAddr: "26011234", appSKey, nwkSKey, sNwkSIntKey, nwkSEncKey } });
			assert.deepEqual(
				rig.uplinks(2).map(({ mac }) => mac),
				["0101", ""],
			);
		});
	});
}
