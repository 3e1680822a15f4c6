import { readFileSync } from "node:fs";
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

/** For each processor that we may use, a command that keeps the rest of its line on that one. */
export function processorPins(): string[][] {
	const status = readFileSync("/proc/self/status", "utf8");
	const ranges = /^Cpus_allowed_list:\s*(\S+)/m.exec(status)?.[1] ?? "0";
	return ranges.split(",").flatMap((range) => {
		const [first, last = first] = range.split("-").map(Number);
		return Array.from({ length: last - first + 1 }, (_, i) => ["taskset", "-c", `${first + i}`]);
	});
}
