import { readFileSync } from "node:fs";
import { inProject } from "../../tools/paths";
import { ProjectCopy } from "../../tools/project-copy";

/** A copy of the project with every file and every diff of docs/contributing.md. */
export function followGuide(name) {
	const copy = new ProjectCopy(name);
	const guide = readFileSync(inProject("docs/contributing.md"), "utf8");
	for (const [, kind, file, text] of guide.matchAll(/^```(\w+) (\S+)\n(.*?)^```/gms)) {
		const without = (sign) =>
			text.replace(new RegExp(`^\\${sign}.*\\n`, "gm"), "").replace(/^./gm, "");
		if (kind === "diff") copy.replace(file, without("+"), without("-"));
		else copy.write(file, text);
	}
	return copy;
}
