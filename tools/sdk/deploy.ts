// Builds a release for a board and flashes it: npm run deploy -- BOARD [mcconfig's flags]

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { ROOT } from "../paths";
import { boardNames, runTool, useIdf, useSdk } from "./sdk";

function hasSerialPort(): boolean {
	const port = process.env.UPLOAD_PORT;
	if (process.platform === "win32") return port !== undefined;
	if (port) return existsSync(port);
	return readdirSync("/dev").some((name) => /^(?:ttyUSB|ttyACM|cu\.(?:usb|SLAB|wch))/.test(name));
}

runTool(() => {
	const [board, ...flags] = process.argv.slice(2);
	if (!boardNames().includes(board)) {
		throw new Error(`name a board: npm run deploy -- ${boardNames().join(" | ")}`);
	}
	useSdk();
	useIdf();
	if (!hasSerialPort()) {
		throw new Error(
			"no serial port was found. Plug the board in, or set UPLOAD_PORT; `npx xs-dev scan` lists them.",
		);
	}
	const args = ["-m", "-p", `esp32:./boards/${board}`, ...flags];
	return (
		spawnSync("mcconfig", args, {
			cwd: ROOT,
			stdio: "inherit",
			shell: process.platform === "win32",
		}).status ?? 1
	);
});
