import { findProgram } from "../find-program";

/** A command that runs the rest of its line in a network of its own, which has loopback alone. */
export function isolation(what: string, ...alsoNeeded: string[]): string[] {
	const needed = ["unshare", "ip", ...alsoNeeded];
	const missing = needed.filter((program) => !findProgram(program));
	if (process.platform !== "linux" || missing.length > 0)
		throw new Error(`running ${what} needs Linux with ${missing.join(", ")}`);
	const namespaces = process.getuid?.() === 0 ? "-n" : "-rn";
	return ["unshare", namespaces, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
}
