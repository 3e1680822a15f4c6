import { describeError } from "signalbox/system/errors";
import type { Faults } from "signalbox/system/faults";
import { freezeGenerators } from "signalbox/system/generators";
import { Signal } from "signalbox/system/signal";
import { type Store, StoredRecord } from "signalbox/system/store";
import { type FieldIndex, groupOf, indexFields } from "./field-index";
import type { Field } from "./fields";

/** Fields that belong together. Their keys are full paths, such as "wifi.ssid". */
export interface Section {
	readonly title: string;
	/** The roles for which the page shows this section; all, if left out. */
	readonly roles?: readonly string[];
	/** The page's view that shows it, if not the settings. */
	readonly view?: string;
	/** The title of a section that has the same fields under other names. The docs list those once. */
	readonly repeats?: string;
	/** A change takes effect with a restart, which follows by itself. */
	readonly restarts?: boolean;
	readonly fields: Readonly<Record<string, Field<unknown>>>;
}

type ValueOf<F> = F extends Field<infer T> ? T : never;
export type SectionValues<S extends Section> = {
	readonly [Path in keyof S["fields"]]: ValueOf<S["fields"][Path]>;
};

export interface Change {
	readonly path: string;
	readonly from?: unknown;
	readonly to?: unknown;
}

export interface FieldError {
	readonly field: string;
	readonly message: string;
}

/**
 * Finds what is wrong between settings that are each fine alone. `isNew` tells a value that is being
 * chosen now from one that was stored, or that comes from a backup.
 */
export type CrossCheck = (read: SettingsReader, isNew: (path: string) => boolean) => FieldError[];
export type SettingsReader = <S extends Section>(section: S) => SectionValues<S>;

type Values = Readonly<Record<string, unknown>>;

const FORMAT_VERSION = 1;
const MAX_ERRORS = 16;
const SETTINGS_IN_A_PIECE = 8;

/** The owner's settings. Only values that differ from the initial ones take RAM and flash. */
export class Settings {
	readonly sections: readonly Section[];
	/** Carries the paths whose values changed. */
	readonly changed = new Signal<readonly string[]>();
	/** While `changed` is being emitted, its paths. So what is being closed can tell why. */
	changing: readonly string[] | undefined;
	readonly #record: StoredRecord<Values>;
	readonly #faults: Faults;
	readonly #crossCheck: CrossCheck;
	readonly #index: FieldIndex;
	#values: Values = {};

	constructor(
		sections: readonly Section[],
		store: Store,
		faults: Faults,
		crossCheck: CrossCheck,
		index = indexFields(sections),
	) {
		this.#index = index;
		this.#crossCheck = crossCheck;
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
		return valuesOf(section, this.#values);
	}

	/** Reads any section as it is now. */
	get reader(): SettingsReader {
		return readerOf(this.#values);
	}

	get<S extends Section, Path extends keyof S["fields"] & string>(
		section: S,
		path: Path,
	): SectionValues<S>[Path] {
		return (this.#values[path] ?? section.fields[path].initial) as SectionValues<S>[Path];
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

	/** Why the values of these settings may not be what the owner means. */
	warnings(paths: readonly string[]): string[] {
		return paths.flatMap((path) =>
			this.isSet(path) ? (this.field(path)?.warn?.(this.#values[path]) ?? []) : [],
		);
	}

	/** All values as nested objects, without the secrets. */
	toJSON(): object {
		return JSON.parse([...this.toJsonPieces()].join(""));
	}

	/** The same as JSON text, a few settings at a time, since all at once would take too long and too much RAM. */
	*toJsonPieces(): Generator<string> {
		const { paths, fields } = this.#index;
		let open = "";
		let lead = "{";
		let text = "";
		for (let at = 0; at < paths.length && !fields[at].secret; at++) {
			const path = paths[at];
			if (open === "" || !path.startsWith(open)) {
				if (open) lead = "},";
				open = groupOf(path);
				if (open) lead += `"${open.slice(0, -1)}":{`;
			}
			const value = JSON.stringify(this.#values[path] ?? fields[at].initial);
			text += `${lead}"${path.slice(open.length)}":${value}`;
			lead = ",";
			if (at % SETTINGS_IN_A_PIECE < SETTINGS_IN_A_PIECE - 1) continue;
			yield text;
			text = "";
		}
		yield lead === "{" ? "{}" : `${text}${open && "}"}}`;
	}

	/** The paths of the secrets that have been given. */
	get secretsSet(): string[] {
		return this.#index.secretPaths.filter((path) => this.isSet(path));
	}

	/** The values that differ from the initial ones, as nested objects. */
	backUp(withSecrets: boolean): object {
		const root: Record<string, unknown> = {};
		for (const path in this.#values) {
			const field = this.field(path);
			if (field && field.kind !== "password" && (withSecrets || !field.secret))
				place(root, path, this.#values[path]);
		}
		return root;
	}

	/** Like `patch`, but what the backup leaves out returns to its initial value. Secrets stay. */
	restore(backup: unknown): FieldError[] {
		return this.change(backup, this.secrets, () => false);
	}

	/** What `restore` would change, or why it would not. A secret's values are left out. */
	previewRestore(backup: unknown): { errors: FieldError[]; changes: Change[] } {
		const next = this.secrets;
		const errors = this.check(backup, next, () => false);
		const changes = this.differences(next).flatMap((path): Change[] => {
			const field = this.field(path);
			if (!field || field.secret) return field ? [{ path }] : [];
			return [{ path, from: this.#values[path] ?? field.initial, to: next[path] ?? field.initial }];
		});
		return { errors, changes };
	}

	/**
	 * Applies a JSON merge patch (RFC 7386), in which null restores the initial value. It is applied
	 * whole, or not at all and with the errors returned. Throws if the store fails. A patch from outside
	 * has a Map for each object: see `parseTree`.
	 */
	patch(patch: unknown): FieldError[] {
		const next = { ...this.#values };
		return this.change(patch, next, (path) => next[path] !== this.#values[path]);
	}

	/** Safe for text from outside, which must not be used as a property's name. */
	has(path: string): boolean {
		return this.field(path) !== undefined;
	}

	private get secrets(): Record<string, unknown> {
		return Object.fromEntries(
			Object.entries(this.#values).filter(([path]) => this.field(path)?.secret),
		);
	}

	/** Merges the patch into `next`, and says what is wrong with the result. */
	private check(
		patch: unknown,
		next: Record<string, unknown>,
		isNew: (path: string) => boolean,
	): FieldError[] {
		if (!isObject(patch)) return [{ field: "", message: "the settings must be a JSON object" }];
		const errors: FieldError[] = [];
		this.merge(patch, "", next, errors);
		return errors.length > 0 ? errors : this.#crossCheck(readerOf(next), isNew);
	}

	private differences(next: Values): string[] {
		return Object.keys({ ...this.#values, ...next }).filter(
			(path) => next[path] !== this.#values[path],
		);
	}

	private change(
		patch: unknown,
		next: Record<string, unknown>,
		isNew: (path: string) => boolean,
	): FieldError[] {
		const errors = this.check(patch, next, isNew);
		if (errors.length > 0) return errors;
		const changed = this.differences(next);
		if (changed.length === 0) return errors;
		if (this.#faults.of("settings")) this.#record.copyTo("settings.unread");
		this.#record.write(next);
		this.#values = next;
		this.#faults.clear("settings");
		this.announce(changed);
		return errors;
	}

	/** A listener may change settings in its turn. */
	private announce(paths: readonly string[]): void {
		const outer = this.changing;
		this.changing = paths;
		try {
			this.changed.emit(paths);
		} finally {
			this.changing = outer;
		}
	}

	private merge(
		patch: object,
		prefix: string,
		next: Record<string, unknown>,
		errors: FieldError[],
	): void {
		for (const [name, input] of patch instanceof Map ? patch : Object.entries(patch)) {
			if (errors.length === MAX_ERRORS) return;
			const path = prefix + name;
			const field = this.field(path);
			if (field) {
				const value = input === null ? field.initial : field.parse(input);
				if (value instanceof Error) errors.push(fieldError(path, value.message));
				else if (value === field.initial) delete next[path];
				else next[path] = value;
			} else if (!this.isGroup(path)) {
				errors.push(fieldError(path, "is not a setting"));
			} else if (isObject(input)) {
				this.merge(input, `${path}.`, next, errors);
			} else if (input === null) {
				for (const member in next) if (member.startsWith(`${path}.`)) delete next[member];
			} else {
				errors.push(fieldError(path, "must be an object of settings"));
			}
		}
	}

	private field(path: string): Field<unknown> | undefined {
		const { paths, fields } = this.#index;
		const at = paths.indexOf(path);
		return at < 0 ? undefined : fields[at];
	}

	private isGroup(path: string): boolean {
		const group = `${path}.`;
		return this.#index.paths.some((member) => member.startsWith(group));
	}
}

function valuesOf<S extends Section>({ fields }: S, stored: Values): SectionValues<S> {
	const values: Record<string, unknown> = {};
	for (const path in fields) values[path] = stored[path] ?? fields[path].initial;
	return values as SectionValues<S>;
}

/** Several checks read the same sections, so each is put together once. */
function readerOf(stored: Values): SettingsReader {
	const known = new Map<Section["fields"], unknown>();
	return <S extends Section>(section: S): SectionValues<S> => {
		if (!known.has(section.fields)) known.set(section.fields, valuesOf(section, stored));
		return known.get(section.fields) as SectionValues<S>;
	};
}

export function fieldError(field: string, complaint: string): FieldError {
	return { field, message: `${field} ${complaint}` };
}

function isObject(value: unknown): value is object {
	return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A path is a name, or a group and a name. */
function place(root: Record<string, unknown>, path: string, value: unknown): void {
	const dot = path.indexOf(".");
	if (dot < 0) {
		root[path] = value;
		return;
	}
	const group = path.slice(0, dot);
	root[group] ??= {};
	(root[group] as Record<string, unknown>)[path.slice(dot + 1)] = value;
}

freezeGenerators(Settings.prototype.toJsonPieces);
