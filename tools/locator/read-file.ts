function decode(bytes: Buffer): string {
	const mark = bytes.length >= 2 ? bytes.readUInt16BE() : 0x2020;
	let encoding = "utf-8";
	if (mark === 0xfffe || (mark & 0xff) === 0) encoding = "utf-16le";
	if (mark === 0xfeff || mark >> 8 === 0) encoding = "utf-16be";
	try {
		return new TextDecoder(encoding, { fatal: true }).decode(bytes);
	} catch {
		throw new Error("it is not in UTF-8 or UTF-16: save it as UTF-8");
	}
}

/** The events of one JSON value, a list of them, or any number one after the other, with their lines. */
export function* eventsIn(bytes: Buffer): Generator<{ line: number; event: unknown }> {
	const text = decode(bytes);
	let [depth, start, line] = [0, 0, 1];
	for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[[\]{}]/g)) {
		if (token === "[" || token === "{") depth++;
		if ((token !== "]" && token !== "}") || --depth > 0) continue;
		const piece = text.slice(start, index + 1);
		const first = line + (/^\s*/.exec(piece)?.[0].split("\n").length ?? 1) - 1;
		for (const event of [parse(piece, first)].flat()) yield { line: first, event };
		line += piece.split("\n").length - 1;
		start = index + 1;
	}
	if (text.slice(start).trim() !== "") throw new Error(`after line ${line}, it is not whole JSON`);
}

function parse(text: string, line: number): unknown {
	try {
		return JSON.parse(text);
	} catch (error) {
		throw new Error(
			`from line ${line}, it is not JSON: ${(error as Error).message.split("\n")[0]}`,
		);
	}
}
