// Joins xsnap's worker to the lock-step engine. It speaks netstrings, and asks with issueCommand.
import { buildSync } from "esbuild";
import { readManifest } from "../../tools/manifests";
import { inProject, ROOT } from "../../tools/paths";
import { startChild } from "../sdk/lockstep/child";

const lockstep = (name) => inProject("tests/sdk/lockstep", name);
const here = (name) => inProject("tests/engine", name);

function bundle() {
	const io = ["analog", "digital", "i2c", "serial", "smbus", "spi"].map((name) => [
		`embedded:io/${name}`,
		lockstep(`sdk/${name}.js`),
	]);
	const alias = {
		...Object.fromEntries(io),
		"embedded:provider/builtin": inProject("boards/heltec-v2/host/provider.ts"),
		"embedded:storage/key-value": lockstep("sdk/key-value.js"),
		timer: lockstep("sdk/timer.js"),
		time: lockstep("sdk/time.js"),
		crypt: here("crypt.js"),
		"text/decoder": here("text-decoder.js"),
		"text/encoder": here("text-encoder.js"),
		"lockstep/wire": here("wire.js"),
		lockstep: lockstep(""),
		...readManifest().files,
	};
	const options = {
		absWorkingDir: ROOT,
		tsconfigRaw: {},
		target: "es2022",
		bundle: true,
		write: false,
	};
	return buildSync({ ...options, alias, entryPoints: [here("jobs.js")] }).outputFiles[0].text;
}

export function xsnapWire() {
	const { read, write, end } = startChild(process.env.XSNAP_WORKER, ["signalbox"]);
	const tell = (kind, bytes) =>
		write(Buffer.concat([Buffer.from(`${bytes.length + 1}:${kind}`), bytes, Buffer.from(",")]));

	function nextQuestion() {
		let digits = "";
		while (!digits.endsWith(":")) digits += String.fromCharCode(read(1)[0]);
		const message = read(Number.parseInt(digits, 10) + 1);
		if (message[0] !== "?".charCodeAt(0)) throw new Error(`xsnap: ${Buffer.from(message)}`);
		return message.slice(1, -1);
	}

	tell("e", Buffer.from(bundle()));
	return {
		end,
		send(frame) {
			nextQuestion();
			tell("/", frame);
		},
		receive() {
			const frame = nextQuestion();
			tell("/", Buffer.alloc(0));
			return frame;
		},
	};
}
