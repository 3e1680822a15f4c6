import { execFileSync, spawn } from "node:child_process";
import {
	closeSync,
	constants,
	mkdtempSync,
	openSync,
	readFileSync,
	readSync,
	rmSync,
	writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A program that reads descriptor 3 and writes 4, through pipes on which Node can block. */
export function startChild(program, args) {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const [down, up, log] = ["down", "up", "log"].map((name) => join(folder, name));
	execFileSync("mkfifo", [down, up]);
	const [[childIn, output], [input, childOut]] = [down, up].map((path) => {
		// Opening one end would otherwise wait for the other.
		const holder = openSync(path, constants.O_RDWR);
		const ends = [openSync(path, "r"), openSync(path, "w")];
		closeSync(holder);
		return ends;
	});
	const [errors, report] = [openSync(log, "w"), openSync(log, "r")];
	spawn(program, args, { stdio: ["ignore", errors, errors, childIn, childOut] }).unref();
	for (const descriptor of [childIn, childOut, errors]) closeSync(descriptor);
	rmSync(folder, { recursive: true });

	return {
		read(length) {
			const bytes = new Uint8Array(length);
			for (let at = 0, count = 0; at < length; at += count) {
				count = readSync(input, bytes, at, length - at, null);
				if (count === 0) throw new Error(`XS has ended: ${readFileSync(report)}`);
			}
			return bytes;
		},
		write: (bytes) => writeFileSync(output, bytes),
		/** The program ends when its input does. */
		end() {
			for (const descriptor of [input, output, report]) closeSync(descriptor);
		},
	};
}
