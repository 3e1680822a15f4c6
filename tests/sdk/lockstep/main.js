import device from "embedded:provider/builtin";
import { runGallery } from "gallery/gallery";
import { compareKernels, timeKernels } from "lockstep/kernel";
import { call } from "lockstep/link";
import { serve } from "lockstep/serve";
import main from "main";
import { FrameCodec } from "signalbox/lorawan/data-frames";

function report(value) {
	call("test", "report", value);
}

/** Milliseconds to build, encrypt and sign an uplink of 20 bytes. */
function timeUplinks(key) {
	const codec = new FrameCodec({ devAddr: 1, minor: 0, keys: { appSKey: key, fNwkSIntKey: key } });
	const frame = { flags: 0, options: new Uint8Array(0), port: 1, payload: new Uint8Array(20) };
	const start = Date.now();
	let [fCnt, first] = [0];
	for (; Date.now() - start < 1000; fCnt++) {
		const bytes = codec.encodeUplink({ ...frame, fCnt }, {});
		first ??= bytes.toHex();
	}
	report({ ms: (Date.now() - start) / fCnt, first });
}

const JOBS = Object.freeze({
	main,
	gallery: (panel) => runGallery(device.board, panel, report, () => report(undefined)),
	compareKernels: (frames) => report(compareKernels(frames)),
	timeKernels: () => report(timeKernels()),
	timeUplinks,
});

export default function start() {
	serve(JOBS);
}
