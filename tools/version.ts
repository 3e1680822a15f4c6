import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { inProject, ROOT } from "./paths";

function git(...words: string[]): string {
	return spawnSync("git", words, { cwd: ROOT, encoding: "utf8" }).stdout?.trim() ?? "";
}

/** package.json's version, and in a checkout its commit, as in 1.2.3+abc1234 or 1.2.3+abc1234.edited. */
export function projectVersion(): string {
	const { version } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
	// An installed package may lie within another project's checkout.
	const commit = existsSync(inProject(".git")) ? git("rev-parse", "--short=7", "HEAD") : "";
	if (commit === "") return version;
	const isEdited = git("status", "--porcelain", "--untracked-files=no") !== "";
	return `${version}+${commit}${isEdited ? ".edited" : ""}`;
}
