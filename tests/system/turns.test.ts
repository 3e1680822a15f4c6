import assert from "node:assert/strict";
import { test } from "node:test";
import { modulesOn } from "../helpers/rig";

function queue() {
	const { world, board, Alarm, PatientAlarm, Turns } = modulesOn(
		`export * from "signalbox/system/clock"; export * from "signalbox/system/turns";`,
	);
	const [turns, rung] = [new Turns(), []];
	/** Work that takes `ms`, and then does what `after` says. */
	const work = (name, ms, after) => () => {
		rung.push(name);
		board.machine.loop.wait(ms);
		after?.();
	};
	return {
		world,
		board,
		rung,
		plain: (name, ms = 0, after?) => new Alarm(work(name, ms, after)),
		patient: (name, ms = 0, after?) => new PatientAlarm(turns, work(name, ms, after)),
	};
}

test("a timer that falls due during long work runs before the next piece", () => {
	const { world, rung, plain, patient } = queue();
	for (const name of ["a", "b", "c"]) patient(name, 10).set(0);
	plain("window").set(5);
	world.run(100);
	assert.deepEqual(rung, ["a", "window", "b", "c"]);
});

test("long work lets a timer pass that fell due while another held the loop", () => {
	const { world, rung, plain, patient } = queue();
	plain("announcement", 10).set(0);
	patient("answer", 10).set(0);
	plain("window").set(5);
	world.run(100);
	assert.deepEqual(rung, ["announcement", "window", "answer"]);
});

test("work that keeps asking takes turns with the rest, and keeps its place", () => {
	const { world, rung, patient } = queue();
	const [a, b] = ["a", "b"].map((name) => {
		const alarm = patient(name, 10, () => rung.length < 5 && alarm.set(0));
		return alarm;
	});
	for (const alarm of [a, b, a]) alarm.set(0);
	world.run(200);
	assert.equal(rung.join(""), "ababab");
});

test("a loop that is always busy still gets the work done", () => {
	const { world, rung, plain, patient } = queue();
	const hog = plain("hog", 10, () => hog.set(0));
	hog.set(0);
	patient("answer").set(0);
	world.run(100);
	assert.ok(rung.includes("answer"), rung.join());
});

test("an alarm that is cancelled or put off leaves the queue, and an empty queue holds no timer", () => {
	const { world, board, rung, patient } = queue();
	const { timers } = board.machine.loop;
	const [cancelled, putOff] = [patient("cancelled"), patient("put off")];
	for (const alarm of [cancelled, putOff]) alarm.set(0);
	cancelled.cancel();
	putOff.set(50);
	world.run(49);
	assert.deepEqual([rung, cancelled.pending, putOff.pending], [[], false, true]);
	world.run(2);
	assert.deepEqual([rung, putOff.pending, board.machine.loop.timers], [["put off"], false, timers]);
});
