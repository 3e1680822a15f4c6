// Runs on XS and reports to the debugger, a JSON object a line.

import device from "embedded:provider/builtin";
import { runGallery } from "gallery/gallery";
import { compareKernels } from "probe/kernel";
import type { Device } from "signalbox/system/board";
import { packScreen } from "simulator/chips/bridge-messages";
import { circuit } from "simulator/desktop/bench";

function report(result: object): void {
	trace(`${JSON.stringify(result)}\n`);
}

export default function main(): void {
	report({ kernel: compareKernels(200) });
	runGallery(
		(device as unknown as Device).board,
		(scene) => report({ scene, screen: packScreen(circuit.picture()) }),
		() => report({ done: true }),
	);
}
