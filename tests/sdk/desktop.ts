import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { networkInterfaces, tmpdir } from "node:os";
import { join } from "node:path";
import { listenOnLoopback } from "../../simulator/workbench/listen";
import { desktopLibrary, FLASH_FOLDER } from "../../tools/sdk/build";
import { eventually } from "../helpers/live";

/** As in simulator/desktop/manifest.json. */
export const AIR_PORT = 8079;
export const HTTP_PORT = 8090;

function unescapeXml(text) {
	const named = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
	return text.replace(
		/&(#?\w+);/g,
		(_, name) => named[name] ?? String.fromCharCode(Number(name.slice(1))),
	);
}

/**
 * Runs a desktop build with empty flash in the SDK's simulator until the test ends, and takes
 * xsbug's side of the debugging protocol.
 */
export async function runOnDesktop(t, name, { breakpoints = [] } = {}) {
	if (Object.keys(networkInterfaces()).some((device) => device !== "lo")) {
		throw new Error("the desktop build listens on every interface: run this through check:sdk");
	}
	const session = {
		log: "",
		stops: [],
		samples: [],
		lines: () => session.log.split("\n").slice(0, -1),
	};
	const server = createServer((socket) => {
		let input = "";
		socket.setEncoding("utf8").on("error", () => {});
		socket.on("data", (text) => {
			const messages = (input + text).split("</xsbug>");
			input = messages.pop();
			for (const message of messages)
				take(message, (command) => socket.write(`\r\n${command}\r\n`));
		});
	});
	function take(message, send) {
		for (const [, text] of message.matchAll(/<log[^>]*>([^<]*)<\/log>/g))
			session.log += unescapeXml(text);
		const sample = /<samples>([^<]*)</.exec(message);
		if (sample) session.samples.push(sample[1].split(",").map(Number));
		if (message.includes("<login")) {
			const list = breakpoints.map(
				({ path, line }) => `<breakpoint path="${path}" line="${line}"/>`,
			);
			send(`<set-all-breakpoints>${list.join("")}</set-all-breakpoints>`);
		}
		const stop = /<break(?: path="([^"]*)" line="(\d+)")?>([^<]*)</.exec(message);
		if (stop) {
			session.stops.push({
				path: stop[1],
				line: Number(stop[2]),
				reason: unescapeXml(stop[3]),
				message,
			});
			send("<go/>");
		}
	}
	const debuggerPort = await listenOnLoopback(server, 0);

	rmSync(FLASH_FOLDER, { recursive: true, force: true });
	mkdirSync(FLASH_FOLDER, { recursive: true });
	const home = mkdtempSync(join(tmpdir(), "signalbox-"));
	const env = {
		...process.env,
		HOME: home,
		// The simulator copies the build to here.
		XDG_CONFIG_HOME: home,
		NO_AT_BRIDGE: "1",
		XSBUG_HOST: "127.0.0.1",
		XSBUG_PORT: `${debuggerPort.port}`,
	};
	const simulators = join(process.env.MODDABLE, "build/simulators");
	const child = spawn("mcsim", [simulators, desktopLibrary(name)], { env, stdio: "ignore" });
	const exited = once(child, "exit");
	t.after(async () => {
		const ended = child.exitCode ?? child.signalCode;
		child.kill("SIGKILL");
		await exited;
		debuggerPort.close();
		rmSync(home, { recursive: true, force: true });
		if (ended !== null)
			throw new Error(`the simulator ended by itself (${ended}):\n${session.log}`);
		if (/XS abort|hardware violation|# Exception.*(?:Type|Reference)Error/.test(session.log))
			throw new Error(session.log);
	});

	/** Like `eventually`, but its failure shows the log. */
	session.until = (read, limit?) =>
		eventually(() => {
			if (session.log.includes("XS abort")) throw new Error("XS aborted");
			return read();
		}, limit).catch((error) => {
			throw new Error(
				`${error.message}\n${session.log}${session.stops.map(({ reason }) => reason)}`,
			);
		});
	return session;
}
