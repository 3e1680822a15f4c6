import { withParity } from "../../simulator/accessories/household";

/** Feeds a sender a telegram each `period` seconds. `valuesAt` gives kWh drawn, kWh fed in and W. */
export function feedTelegrams(world, board, count, valuesAt, period = 1) {
	board.serialSource.stopped = true;
	for (let at = 0; at < count; at++) {
		const [drawn, fed, watts] = valuesAt(at);
		const energy = (kWh) => kWh.toFixed(3).padStart(13, "0");
		const power = (watts < 0 ? "-" : "+") + `${Math.abs(watts)}`.padStart(7, "0");
		const lines = [
			`1.8.0(${energy(drawn)}*kWh)`,
			`2.8.0(${energy(fed)}*kWh)`,
			`16.7.0(${power}*W)`,
		];
		board.feedSerial(withParity(`/A\r\n\r\n${lines.join("\r\n")}\r\n!\r\n`));
		world.run(1000 * period);
	}
}
