import { roughDay } from "../experiments/meter";
import { printTable } from "./table";

const day = roughDay(24);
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
	["Bytes a sample as JSON", day.jsonBytes.toFixed(0)],
]);
