import { DEFAULT_MODEL } from "../../tools/locator/estimate";
import { locatorErrors } from "../experiments/locator";
import { printTable } from "./table";

const cases = [
	["3", 3, DEFAULT_MODEL],
	["5", 5, DEFAULT_MODEL],
	["10", 10, DEFAULT_MODEL],
	[
		"5, with signals 10 dB weaker than the model's",
		5,
		{ ...DEFAULT_MODEL, reference: DEFAULT_MODEL.reference - 10 },
	],
];
printTable("The locator's median error, in 1,000 trials", [
	["Gateways", "Least squares", "Weighted centroid", "Within the radius"],
	...cases.map(([name, count, truth]) => {
		const { ours, centroid, covered } = locatorErrors(count, 1000, truth);
		return [
			name,
			`${ours.toFixed(0)} m`,
			`${centroid.toFixed(0)} m`,
			`${(100 * covered).toFixed(0)} %`,
		];
	}),
]);
