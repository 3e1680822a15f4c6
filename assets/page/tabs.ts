import { sectionsInUse } from "./schema";

/** The views that the role's sections name stand between those that every role has. */
export function tabs(): string[] {
	const [first, last] = [
		["status", "messages"],
		["display", "settings", "system"],
	];
	const named = sectionsInUse().flatMap(({ view: id }) => (id && !last.includes(id) ? [id] : []));
	return [...new Set([...first, ...named, ...last])];
}
