/** Prints a Markdown table, ready for docs/figures.md. The first row is the header. */
export function printTable(title: string, rows: readonly (readonly (string | number)[])[]): void {
	const line = (cells: readonly (string | number)[]): string => `| ${cells.join(" | ")} |`;
	const [header, ...body] = rows;
	console.log(
		[`\n### ${title}\n`, line(header), line(header.map(() => "---")), ...body.map(line)].join("\n"),
	);
}
