import { checkPairings, MAX_SENDERS, parsePairings } from "signalbox/meter/pairing";
import { textField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";

const LIST = Object.freeze({
	maxBytes: 2048,
	secret: true,
	place: "hidden",
	check: checkPairings,
} as const);

export const NODE_SETTINGS = defineSection({
	title: "Paired sensors",
	view: "nodes",
	fields: {
		"receiver.sensors": textField({
			...LIST,
			label: "Sensors",
			help: "A line of id, key and name for each. The Nodes view edits it.",
		}),
	},
});

export const PAIRING_SETTINGS = defineSection({
	title: "Paired senders",
	view: "meters",
	fields: {
		"meter.senders": textField({
			...LIST,
			label: "Senders",
			help: "A line of id, key and name for each. The Nodes view edits it.",
		}),
	},
});

export function checkNodes(read: SettingsReader): FieldError[] {
	const sensors = read(NODE_SETTINGS)["receiver.sensors"];
	if (sensors === "") return [];
	const all = `${sensors}\n${read(PAIRING_SETTINGS)["meter.senders"]}`;
	const ids = parsePairings(all).map(({ id }) => id);
	if (ids.length > MAX_SENDERS)
		return [
			fieldError("receiver.sensors", `and meter.senders may hold ${MAX_SENDERS} nodes together`),
		];
	const isEachOnce = new Set(ids).size === ids.length;
	return isEachOnce ? [] : [fieldError("receiver.sensors", "and meter.senders name the same node")];
}
