import { formatId } from "./frames";

export interface Pairing {
	readonly id: number;
	/** Hex. */
	readonly key: string;
	readonly name: string;
}

export const MAX_SENDERS = 32;
export const MAX_NAME_BYTES = 24;

/** A line for each sender: its id, its key and its name, with a space between them. */
export function parsePairings(text: string): Pairing[] {
	return text
		.split("\n")
		.filter(Boolean)
		.map((line) => ({
			id: Number.parseInt(line.slice(0, 4), 16),
			key: line.slice(5, 37),
			name: line.slice(38),
		}));
}

export function formatPairings(pairings: readonly Pairing[]): string {
	return pairings.map(({ id, key, name }) => `${formatId(id)} ${key} ${name}`).join("\n");
}

/** Finds one line without parsing the others. */
export function findPairing(text: string, id: number): Pairing | undefined {
	const start = `\n${text}`.indexOf(`\n${formatId(id)} `);
	return start < 0 ? undefined : parsePairings(text.slice(start).split("\n", 1)[0])[0];
}

export function checkPairings(text: string): string | undefined {
	const lines = text.split("\n").filter(Boolean);
	if (lines.length > MAX_SENDERS) return `may hold ${MAX_SENDERS} senders`;
	if (!lines.every((line) => /^[\da-f]{4} [\da-f]{32}(?: |$)/.test(line)))
		return "must have a line of id, key and name for each sender";
	return new Set(lines.map((line) => line.slice(0, 4))).size < lines.length
		? "names a sender twice"
		: undefined;
}
