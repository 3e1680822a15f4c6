import { powerAge, roughDay, solarDay } from "../experiments/meter";
import { printTable } from "./table";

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
printTable("The age of the power in Home Assistant", [
	["Frames lost", "Mean", "Worst", "Within 30 s", "Mean on `state`", "Sender on the air"],
	...[0, 0.2].map((loss) => {
		const { live, batches, shareOfAir } = powerAge(4, loss);
		const [mean, worst, state] = [live.mean, live.worst, batches.mean].map(
			(age) => `${age.toFixed(0)} s`,
		);
		return [`${100 * loss} %`, mean, worst, percent(live.within30), state, percent(shareOfAir)];
	}),
]);
