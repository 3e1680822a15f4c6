import { World } from "../../simulator/world";
import { modulesOn } from "./rig";

const PROGRAM = `
	export { openRadio } from "signalbox/radio/open-radio";
	export { timeOnAir } from "signalbox/radio/time-on-air";
	export { default as device } from "embedded:provider/builtin";`;

/** The real driver on a board's chip model, ready for commands. */
export function radioOn(world = new World(), options = {}) {
	const rig = modulesOn(PROGRAM, world, options);
	const errors = [];
	let ready = false;
	const radio = rig.openRadio(rig.device.board.radio, {
		onReady() {
			ready = true;
		},
		onError: (error) => errors.push(error),
	});
	world.runUntil(() => ready, 1000);
	return { ...rig, radio, errors, chip: rig.board.machine.circuit.radio };
}

/** Two radios in range of each other, with the same settings. */
export function radioPair(settings = {}, models = [], parts = {}) {
	const world = new World();
	const [a, b] = [0, 1].map((index) => radioOn(world, { model: models[index], parts }));
	for (const { radio } of [a, b]) radio.configure(settings);

	/** Sends from the first to the second, and returns what that one made of it. */
	function carry(bytes) {
		const receptions = [];
		let sent = false;
		b.radio.receive((reception) => receptions.push(reception));
		world.run(20);
		a.radio.send(Uint8Array.from(bytes), () => {
			sent = true;
		});
		world.runUntil(() => sent);
		world.run(5);
		return receptions;
	}
	return { world, a, b, carry };
}

/** SPI transactions from `send` to its callback, and from a packet's end to its delivery. */
export function spiCost(model) {
	const { world, a, b } = radioPair({}, [model, model]);
	const count = ({ board }) => board.counters.spiTransactions;
	b.radio.receive(() => {});
	world.run(20);
	const before = [count(a), count(b)];
	a.radio.send(new Uint8Array(255), () => {});
	world.run(1000);
	return { sent: count(a) - before[0], read: count(b) - before[1] };
}
