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

	// One read takes all that has come, which is mostly a whole message.
	const received = Buffer.alloc(65_536);
	let [start, end] = [0, 0];

	return {
		read(length) {
			const bytes = new Uint8Array(length);
			for (let at = 0, count = 0; at < length; at += count) {
				if (start === end) [start, end] = [0, readSync(input, received)];
				if (end === 0) throw new Error(`XS has ended: ${readFileSync(report)}`);
				count = received.copy(bytes, at, start, end);
				start += count;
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
