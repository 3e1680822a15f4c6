import type { Row } from "signalbox/ui/rows";

/** A pairing code, as both sides show it. */
export function codeRows(code: string): Row[] {
	return [
		{ text: `${code.slice(0, 3)} ${code.slice(3)}`, size: "large", align: "centre" },
		{ text: "Same code on both boards?", size: "small", align: "centre" },
	];
}
