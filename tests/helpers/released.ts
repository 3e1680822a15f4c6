// The firmware of the first release, from the repository's history, on today's simulator.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runBundle } from "../../simulator/host/program";
import { ROOT } from "../../tools/paths";

const COMMIT = "0a730e8";
const isInHistory = spawnSync("git", ["cat-file", "-e", COMMIT], { cwd: ROOT }).status === 0;

export const NEEDS_RELEASE = { skip: !isInHistory && `this copy's history lacks ${COMMIT}` };

function checkOut() {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const input = execFileSync("git", ["archive", COMMIT, "main.ts", "modules", "boards"], {
		cwd: ROOT,
		maxBuffer: 1e8,
	});
	execFileSync("tar", ["-x", "-C", folder], { input });
	process.once("exit", () => rmSync(folder, { recursive: true }));
	return folder;
}

/** That firmware reads its listener until none waits, which today's stand-in refuses as a leak. */
function withLenientListener({ modules, globals }) {
	const name = "embedded:io/socket/listener";
	class Listener extends modules[name].default {
		read() {
			try {
				return super.read();
			} catch {
				return undefined;
			}
		}
	}
	return { globals, modules: { ...modules, [name]: { default: Listener } } };
}

/** For a board's `engine`. */
export function releasedEngine(model = "heltec-v2") {
	const options = () => {
		const folder = checkOut();
		return {
			stdin: { contents: 'import main from "./main"; main();', resolveDir: folder },
			alias: {
				signalbox: join(folder, "modules"),
				"embedded:provider/builtin": join(folder, "boards", model, "host/provider.ts"),
			},
		};
	};
	return (environment) =>
		runBundle(`${COMMIT} ${model}`, options, withLenientListener(environment));
}
