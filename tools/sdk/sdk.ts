import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { findProgram } from "../find-program";
import { inProject } from "../paths";

const HOSTS: Record<string, string> = { linux: "lin", darwin: "mac", win32: "win" };
const INSTALL_HINT = "Install it with xs-dev, as docs/getting-started.md says.";

/** Puts the installed SDK's tools on PATH, or throws an error that says what is missing. */
export function useSdk(): string {
	const sdk = process.env.MODDABLE;
	if (!sdk) throw new Error(`MODDABLE is not set, so there is no SDK to use. ${INSTALL_HINT}`);
	if (!existsSync(join(sdk, "examples/manifest_base.json"))) {
		throw new Error(`MODDABLE is ${sdk}, which is not a Moddable SDK. ${INSTALL_HINT}`);
	}
	const tools = join(sdk, "build/bin", HOSTS[process.platform] ?? "lin", "release");
	process.env.PATH = `${tools}${delimiter}${process.env.PATH}`;
	if (!findProgram("mcconfig"))
		throw new Error(`the SDK's tools in ${sdk} are not built. ${INSTALL_HINT}`);
	return sdk;
}

/** Throws an error that says what is missing of ESP-IDF. */
export function useIdf(): void {
	if (!existsSync(process.env.IDF_PATH ?? ""))
		throw new Error("ESP-IDF is missing (IDF_PATH). Install 6.0, as docs/getting-started.md says.");
	if (!findProgram("idf.py"))
		throw new Error("ESP-IDF's tools are not on PATH. Run `source $IDF_PATH/export.sh` first.");
}

export function boardNames(): string[] {
	return readdirSync(inProject("boards")).filter((name) =>
		existsSync(inProject("boards", name, "manifest.json")),
	);
}

/** Runs a command line tool's work, and turns an error into one line and exit status 1. */
export async function runTool(work: () => number | Promise<number>): Promise<never> {
	try {
		process.exit(await work());
	} catch (error) {
		console.error(`signalbox: ${(error as Error).message}`);
		process.exit(1);
	}
}
