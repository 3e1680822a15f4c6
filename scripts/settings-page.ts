import { PRELOADS } from "../simulator/host/program";
import { World } from "../simulator/world";

interface Field {
	readonly kind: string;
	readonly label: string;
	readonly help: string;
	readonly initial: unknown;
	readonly secret?: boolean;
	readonly choices?: readonly string[];
	readonly bytes?: number;
	readonly maxBytes?: number;
	readonly min?: number;
	readonly max?: number;
	readonly unit?: string;
}

interface Section {
	readonly title: string;
	readonly roles?: readonly string[];
	readonly restarts?: boolean;
	readonly repeats?: string;
	readonly fields: Readonly<Record<string, Field>>;
}

interface Role {
	readonly name: string;
	readonly title: string;
	readonly summary: string;
	readonly setUp: readonly string[];
}

const INTRODUCTION = `# Settings

<!-- Written by \`npm run docs\` from the firmware's schema. -->

Change them on the page, with \`PATCH /api/settings\` or with \`/set NAME VALUE\` on the console. Text
limits count UTF-8 bytes. Hex may have colons, dashes, spaces, \`0x\` or the braces of a C array. A
frequency may be in MHz, with a point or a comma, in kHz or in Hz. Secrets are never read back.
`;

function takes({ kind, choices, bytes, maxBytes, min, max, unit = "" }: Field): string {
	if (choices) return choices.map((choice) => (choice ? `\`${choice}\`` : "empty")).join(", ");
	if (kind === "integer") return `${min} to ${max} ${unit}`.trim();
	if (maxBytes) return `text, up to ${maxBytes} bytes`;
	return bytes
		? `${bytes} bytes of hex`
		: (({ pin: "a GPIO number", boolean: "true, false" } as Record<string, string>)[kind] ?? kind);
}

function describe({ title, roles, restarts, repeats, fields }: Section): string {
	if (repeats) {
		const names = Object.keys(fields).map((path) => `\`${path}\``);
		return `## ${title}\n\nAs ${repeats}, under the names ${names.join(", ")}.\n`;
	}
	const notes = [
		roles && `For the roles ${roles.join(", ")}.`,
		restarts && "A change restarts the board.",
	].filter(Boolean);
	const rows = Object.entries(fields).map(([path, field]) => {
		const { initial, kind, label, help, secret } = field;
		const isUnset = initial === "" || kind === "pin" || kind === "frequency";
		const meaning = `${label}${secret ? " (secret)" : ""}. ${help}`.trim();
		return `| \`${path}\` | ${takes(field)} | ${isUnset ? "" : `\`${initial}\``} | ${meaning} |`;
	});
	const table = ["| Name | Takes | Default | Meaning |", "| --- | --- | --- | --- |", ...rows].join(
		"\n",
	);
	return [`## ${title}`, notes.join(" "), `${table}\n`].filter(Boolean).join("\n\n");
}

function describeRoles(roles: readonly Role[]): string {
	const rows = roles.map(({ name, title, summary, setUp }) => {
		const asks = setUp.map((path) => `\`${path}\``).join(", ");
		return `| \`${name}\` | ${title} | ${summary} | ${asks} |`;
	});
	const head = ["| Role | Title | Does | Its set-up asks for |", "| --- | --- | --- | --- |"];
	return `${[...head, ...rows].join("\n")}\n`;
}

/** The text of docs/settings.md. */
export function settingsPage(): string {
	const world = new World();
	const program = `${PRELOADS} export * from "signalbox/app/schema"; export * from "signalbox/app/role-list";`;
	const board = world.addBoard({ id: "docs", program });
	world.run(0);
	const { SCHEMA, ROLES } = board.exports as { SCHEMA: Section[]; ROLES: Role[] };
	const [roleSection, ...others] = SCHEMA.map(describe);
	return [INTRODUCTION, roleSection, describeRoles(ROLES), ...others].join("\n");
}
