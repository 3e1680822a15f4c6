import { findPlan } from "../../simulator/network/plans";
import { receiveWindows } from "../experiments/lorawan";
import { CHIPS } from "../helpers/lorawan";
import { printTable } from "./table";

const COUNT = 1000;
/** Half of the span that our windows cover: 42 ms of lateness and 5 ms of error either way. */
const ERROR_MS = 26;

/** LoRaMac-node listens for max(6, ceil(4 + 2 · error / symbol)) symbols. For FSK, a symbol is a byte. */
function loRaMacMs({ sf, bandwidth }) {
	const symbol = sf ? (1000 * 2 ** sf) / bandwidth : 0.16;
	return symbol * Math.max(6, Math.ceil(4 + (2 * ERROR_MS) / symbol));
}

const rows = [
	[
		"Rate",
		"Chip",
		`Downlinks of ${COUNT}`,
		"Two empty windows, ms",
		"Without stalls, ms",
		"LoRaMac-node's formula, ms",
	],
];
for (const [region, rates] of [
	["EU868", 8],
	["US915", 5],
]) {
	const plan = findPlan(region);
	for (let dataRate = 0; dataRate < rates; dataRate++) {
		const model = CHIPS[dataRate % 2];
		const { received, emptyWindowsMs, quietWindowsMs } = receiveWindows({
			region,
			model,
			dataRate,
			count: COUNT,
		});
		const theirs =
			loRaMacMs(plan.rates[plan.rx1DataRate(dataRate, 0)]) +
			loRaMacMs(plan.rates[plan.rx2.dataRate]);
		rows.push([
			`${region} DR${dataRate}`,
			dataRate % 2 ? "SX1262" : "SX1276",
			received,
			emptyWindowsMs.toFixed(0),
			quietWindowsMs.toFixed(0),
			theirs.toFixed(0),
		]);
	}
}
printTable("Receive windows under load", rows);
