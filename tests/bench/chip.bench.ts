// Counts instructions on the compiled image. The emulator needs a network and a processor to itself.

import { spawnSync } from "node:child_process";
import { buildPrograms } from "../../simulator/emulator/programs";
import { inProject } from "../../tools/paths";
import { buildImage } from "../../tools/sdk/image";
import { isolation, processorPins } from "../../tools/sdk/isolation";
import { useIdf, useSdk } from "../../tools/sdk/sdk";
import { MODELS } from "../chip/bench";

if (process.env.ESP32_QEMU) {
	useSdk();
	useIdf();
	const [command, ...wrapper] = [...processorPins()[0], ...isolation("the emulator", "cc", "nm")];
	buildPrograms();
	buildImage(MODELS[0]);
	const measure = [process.execPath, "--import", "tsx", inProject("tests/bench/chip/measure.ts")];
	const { status } = spawnSync(command, [...wrapper, ...measure], { stdio: "inherit" });
	if (status !== 0) process.exitCode = 1;
} else console.log("ESP32_QEMU is not set, so nothing was counted on the image.");
