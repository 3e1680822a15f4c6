import { powerAge, roughDay, solarDay } from "../experiments/meter";
import { printTable } from "./table";

const AGE_SEEDS = 10;

const day = roughDay(24);
const solar = solarDay();
printTable("The meter bridge's rough day", [
	["Measure", "Result"],
	["Batches and samples that the senders stored", `${day.batches}, ${day.samples}`],
	["Samples missing from the history, or in it twice", `${day.missing}, ${day.doubled}`],
	[
		"Samples that never reached the broker, or reached it twice",
		`${day.unpublished}, ${day.republished}`,
	],
	["Samples whose energy is not the meter's to the Wh", day.wrong],
	["Busiest hour, as a share of the duty cycle", `${(100 * day.dutyCycleUse).toFixed(0)} %`],
	["Bytes a sample, with the batch's header", (day.bytes / day.samples).toFixed(2)],
	["The same with a solar roof, gas and water", (solar.bytes / solar.samples).toFixed(2)],
	["Bytes a sample as JSON", day.jsonBytes.toFixed(0)],
]);

const percent = (share) => `${(100 * share).toFixed(1)} %`;
const seconds = (age) => `${age.toFixed(0)} s`;

/** The worst age hangs on a few collisions, so one seed says little about it. */
function ageRow(loss) {
	const runs = Array.from({ length: AGE_SEEDS }, (_, index) => powerAge(4, loss, index + 1));
	const meanOf = (pick) => runs.reduce((sum, run) => sum + pick(run), 0) / runs.length;
	const worsts = runs.map(({ live }) => live.worst);
	return [
		`${100 * loss} %`,
		seconds(meanOf(({ live }) => live.mean)),
		`${Math.min(...worsts).toFixed(0)} to ${seconds(Math.max(...worsts))}`,
		percent(meanOf(({ live }) => live.within30)),
		seconds(meanOf(({ batches }) => batches.mean)),
		percent(meanOf(({ shareOfAir }) => shareOfAir)),
	];
}

printTable("The age of the power in Home Assistant", [
	["Frames lost", "Mean", "Worst of a seed", "Within 30 s", "Mean on `state`", "Sender on the air"],
	...[0, 0.2].map(ageRow),
]);
