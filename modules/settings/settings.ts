import { describeError } from "signalbox/system/errors";
import type { Faults } from "signalbox/system/faults";
import { Signal } from "signalbox/system/signal";
import { type Store, StoredRecord } from "signalbox/system/store";
import type { Field } from "./fields";

/** Fields that belong together. Their keys are full paths, such as "wifi.ssid". */
export interface Section {
	readonly title: string;
	/** The roles for which the page shows this section; all, if left out. */
	readonly roles?: readonly string[];
	readonly fields: Readonly<Record<string, Field<unknown>>>;
}

type ValueOf<F> = F extends Field<infer T> ? T : never;
export type SectionValues<S extends Section> = {
	readonly [Path in keyof S["fields"]]: ValueOf<S["fields"][Path]>;
};

export interface FieldError {
	readonly field: string;
	readonly message: string;
}

type Values = Readonly<Record<string, unknown>>;

const FORMAT_VERSION = 1;

/** The owner's settings. Only values that differ from the initial ones take RAM and flash. */
export class Settings {
	readonly sections: readonly Section[];
	/** Carries the paths whose values changed. */
	readonly changed = new Signal<readonly string[]>();
	readonly #record: StoredRecord<Values>;
	readonly #faults: Faults;
	#values: Values = {};

	constructor(sections: readonly Section[], store: Store, faults: Faults) {
		this.sections = sections;
		this.#record = new StoredRecord(store, "settings", FORMAT_VERSION);
		this.#faults = faults;
		try {
			this.#values = this.#record.read() ?? {};
		} catch (error) {
			faults.raise("settings", `${describeError(error)}; the defaults are in use`);
		}
	}

	/** The current values of one section, by path. */
	of<S extends Section>(section: S): SectionValues<S> {
		const values: Record<string, unknown> = {};
		for (const path in section.fields) values[path] = this.#value(path, section.fields[path]);
		return values as SectionValues<S>;
	}

	/** Calls `listener` after a change to the section, until the returned function is called. */
	watch(section: Section, listener: () => void): () => void {
		return this.changed.subscribe((paths) => {
			if (paths.some((path) => path in section.fields)) listener();
		});
	}

	/** Whether the setting differs from its initial value. */
	isSet(path: string): boolean {
		return Object.hasOwn(this.#values, path);
	}

	/** All values as nested objects, without the secrets. */
	toJSON(): object {
		const root: Record<string, unknown> = {};
		for (const { fields } of this.sections) {
			for (const path in fields) {
				if (!fields[path].secret) place(root, path, this.#value(path, fields[path]));
			}
		}
		return root;
	}

	/**
	 * Applies a JSON merge patch (RFC 7386), in which null restores the initial value. It is applied
	 * whole, or not at all and with the errors returned. Throws if the store fails.
	 */
	patch(patch: unknown): FieldError[] {
		if (!isObject(patch)) return [{ field: "", message: "the settings must be a JSON object" }];
		const next = { ...this.#values };
		const errors: FieldError[] = [];
		this.#merge(patch, "", next, errors);
		if (errors.length > 0) return errors;

		const paths = Object.keys({ ...this.#values, ...next });
		const changed = paths.filter((path) => next[path] !== this.#values[path]);
		if (changed.length === 0) return errors;
		if (this.#faults.of("settings")) this.#record.copyTo("settings.unread");
		this.#record.write(next);
		this.#values = next;
		this.#faults.clear("settings");
		this.changed.emit(changed);
		return errors;
	}

	#merge(patch: Values, prefix: string, next: Record<string, unknown>, errors: FieldError[]): void {
		for (const [name, input] of Object.entries(patch)) {
			const path = prefix + name;
			const field = this.#field(path);
			if (field) {
				const value = input === null ? field.initial : field.parse(input);
				if (value instanceof Error) errors.push(fieldError(path, value.message));
				else if (value === field.initial) delete next[path];
				else next[path] = value;
			} else if (!this.#isGroup(path)) {
				errors.push(fieldError(path, "is not a setting"));
			} else if (isObject(input)) {
				this.#merge(input, `${path}.`, next, errors);
			} else if (input === null) {
				for (const member in next) if (member.startsWith(`${path}.`)) delete next[member];
			} else {
				errors.push(fieldError(path, "must be an object of settings"));
			}
		}
	}

	#value(path: string, field: Field<unknown>): unknown {
		return this.#values[path] ?? field.initial;
	}

	#field(path: string): Field<unknown> | undefined {
		return this.sections.find(({ fields }) => Object.hasOwn(fields, path))?.fields[path];
	}

	#isGroup(path: string): boolean {
		return this.sections.some(({ fields }) =>
			Object.keys(fields).some((member) => member.startsWith(`${path}.`)),
		);
	}
}

function fieldError(field: string, complaint: string): FieldError {
	return { field, message: `${field} ${complaint}` };
}

function isObject(value: unknown): value is Values {
	return typeof value === "object" && value !== null && !Array.isArray(value);
}

function place(root: Record<string, unknown>, path: string, value: unknown): void {
	const names = path.split(".");
	let group = root;
	for (const name of names.slice(0, -1)) {
		group[name] ??= {};
		group = group[name] as Record<string, unknown>;
	}
	group[names[names.length - 1]] = value;
}
