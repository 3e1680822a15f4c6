import type { Field } from "./fields";

/** A schema's fields in the order of their JSON, in which those of a group such as "wifi." lie together. Secrets come last. */
export interface FieldIndex {
	readonly paths: readonly string[];
	readonly fields: readonly Field<unknown>[];
	/** In the order of the schema. */
	readonly secretPaths: readonly string[];
}

/** "wifi." for "wifi.ssid", and "" for a path that is a name alone. */
export function groupOf(path: string): string {
	return path.slice(0, path.indexOf(".") + 1);
}

/** At the top level of a module, it costs the board neither time nor RAM. */
export function indexFields(
	sections: readonly { readonly fields: Readonly<Record<string, Field<unknown>>> }[],
): FieldIndex {
	const all = sections.flatMap(({ fields }) => Object.entries(fields));
	const secrets = all.filter(([, { secret }]) => secret);
	const groups = new Map<string, typeof all>();
	for (const entry of all.filter(([, { secret }]) => !secret)) {
		const group = groupOf(entry[0]) || entry[0];
		groups.set(group, [...(groups.get(group) ?? []), entry]);
	}
	const ordered = [...groups.values(), secrets].flat();
	return Object.freeze({
		paths: Object.freeze(ordered.map(([path]) => path)),
		fields: Object.freeze(ordered.map(([, field]) => field)),
		secretPaths: Object.freeze(secrets.map(([path]) => path)),
	});
}
