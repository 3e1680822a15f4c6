import { api } from "./api";

export interface Field {
	readonly kind: string;
	readonly label: string;
	readonly help: string;
	readonly initial: unknown;
	readonly secret?: boolean;
	readonly unit?: string;
	readonly choices?: readonly string[];
	readonly titles?: readonly string[];
	readonly multiline?: boolean;
	readonly bytes?: number;
	readonly random?: boolean;
	readonly place?: "advanced" | "hidden";
	readonly showIf?: Readonly<Record<string, readonly unknown[]>>;
}

export interface Section {
	readonly title: string;
	readonly roles?: readonly string[];
	readonly view?: string;
	readonly restarts?: boolean;
	readonly fields: Readonly<Record<string, Field>>;
}

export interface Goal {
	readonly title: string;
	readonly summary: string;
	readonly values?: Readonly<Record<string, unknown>>;
	readonly setUp: readonly string[];
}

export interface Role {
	readonly name: string;
	readonly title: string;
	readonly summary: string;
	readonly setUp: readonly string[];
	readonly goals?: readonly Goal[];
	readonly hasNoRadio?: boolean;
	readonly isFormerName?: boolean;
	readonly onlyWhile?: readonly { section: string; path: string; isAmong: readonly unknown[] }[];
	readonly messages?: { readonly hint: string; readonly isChat?: boolean };
}

/** The board's schema and its settings, as last read. */
export const board = {
	sections: [] as readonly Section[],
	roles: [] as readonly Role[],
	secretsSet: [] as string[],
	values: {} as unknown,
};

export async function loadSchema(): Promise<void> {
	Object.assign(board, await api("GET", "/api/schema"));
	await loadValues();
}

export async function loadValues(): Promise<void> {
	board.values = await api("GET", "/api/settings");
}

export function setting(path: string): unknown {
	return path
		.split(".")
		.reduce((group, name) => (group as Record<string, unknown> | undefined)?.[name], board.values);
}

/** Undefined if the firmware was built without it. */
export function roleCalled(name: unknown): Role | undefined {
	return board.roles.find((role) => role.name === name);
}

/** What the wizard offers of a role. */
export function goalsOf(role: Role): readonly Goal[] {
	return role.isFormerName ? [] : (role.goals ?? [role]);
}

export function sectionWith(path: string): Section | undefined {
	return board.sections.find(({ fields }) => Object.hasOwn(fields, path));
}

export function fieldAt(path: string): Field | undefined {
	return sectionWith(path)?.fields[path];
}

export function usesRadio(): boolean {
	return sectionsInUse().some(({ fields }) => "lorawan.region" in fields);
}

/** Those that matter in the board's role. */
export function sectionsInUse(): Section[] {
	const role = setting("role") as string;
	const unmet = (roleCalled(role)?.onlyWhile ?? []).filter(
		({ path, isAmong }) => !isAmong.includes(setting(path)),
	);
	return board.sections.filter(
		({ roles, title, fields }) =>
			!(roleCalled(role)?.hasNoRadio && "lorawan.region" in fields) &&
			(roles?.includes(role) ?? true) &&
			!unmet.some(({ section }) => section === title),
	);
}

/** The settings that decide which of a role's sections matter. */
export function decidingPaths(role = roleCalled(setting("role"))): string[] {
	return [...new Set(role?.onlyWhile?.map(({ path }) => path))];
}

/** Those of them that one view shows. */
export function sectionsOf(view: string | undefined): Section[] {
	return sectionsInUse().filter(
		(section) =>
			section.view === view &&
			Object.values(section.fields).some(({ place }) => place !== "hidden"),
	);
}
