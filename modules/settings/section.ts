import type { Section } from "./settings";

/** Keeps the section's field types, and freezes it so that it stays in flash. */
export function defineSection<S extends Section>(section: S): S {
	return Object.freeze(section, true);
}
