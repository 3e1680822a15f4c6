import { SOAKS, soak } from "../experiments/soak";
import { printTable } from "./table";

printTable("Sixty days", [
	[
		"Role",
		"Faults",
		"Starts",
		"Frames",
		"Numbers reused",
		"Busiest hour, of the duty cycle",
		"At work in the end",
	],
	...Object.keys(SOAKS).map((name) => {
		const { faults, starts, frames, reused, dutyCycleUse, isAlive } = soak(name, 60);
		return [
			name,
			faults,
			starts,
			frames,
			reused,
			`${(100 * dutyCycleUse).toFixed(0)} %`,
			isAlive ? "yes" : "no",
		];
	}),
]);
