import assert from "node:assert/strict";
import { test } from "node:test";
import { World } from "../../simulator/world";
import { radioOn, radioPair } from "../helpers/radios";
import { provisionedBoard } from "../helpers/rig";

const indexOf = (commands, start) => commands.findIndex((command) => command.startsWith(start));

test("a TCXO is powered before calibration, and DIO2 drives the switch, after every reset", () => {
	const { world, radio, chip } = radioOn(new World(), { model: "heltec-v3" });
	for (let start = 0; start < 2; start++) {
		const order = ["9702", "89", "9d01"].map((command) => indexOf(chip.commands, command));
		assert.ok(order[0] >= 0 && order[0] < order[1] && order[2] >= 0, `${chip.commands}`);
		assert.ok(chip.commands.includes("9601"));
		radio.receive(() => {});
		world.run(100);
		chip.commands.length = 0;
		chip.brownOut();
		world.run(6000);
	}
});

test("a module with a crystal, switch pins and no inductor is driven as such", () => {
	const { a, carry } = radioPair({}, ["template", "template"]);
	assert.equal(carry([1])[0].outcome, "packet");
	assert.deepEqual(
		["97", "9d01", "9601"].map((command) => indexOf(a.chip.commands, command)),
		[-1, -1, -1],
	);
});

test("the image is calibrated for each band", () => {
	const { radio, chip } = radioOn(new World(), { model: "heltec-v3" });
	for (const [frequency, command] of [
		[915e6, "98e1e9"],
		[433_175_000, "986b6f"],
	]) {
		radio.configure({ frequency });
		assert.ok(chip.commands.includes(command), `${chip.commands}`);
	}
});

test("a duty-cycled receiver hears a long preamble, and is on for a fraction of the time", () => {
	const { world, a, b } = radioPair({ preamble: 200 }, ["heltec-v3", "heltec-v3"]);
	const heard = [];
	b.radio.receiveDutyCycled(12, 150, ({ outcome }) => heard.push(outcome));
	for (let count = 0; count < 3; count++) {
		world.run(7000);
		a.radio.send(Uint8Array.of(1), () => {});
	}
	world.run(1000);
	assert.deepEqual(heard, ["packet", "packet", "packet"]);
	assert.ok(b.chip.modem.receiverOnMs < 0.15 * world.time.now);
});

test("a chip whose BUSY never falls is named, and the page is still served", () => {
	const { world, board, status } = provisionedBoard({ model: "heltec-v3" });
	board.machine.circuit.gpio.sense(13, () => 1);
	world.run(3000);
	assert.match(status().faults[0].message, /BUSY/);
});
