import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInThisContext } from "node:vm";
import type Library from "nayuki-qr-code-generator";

let library: typeof Library | undefined;

/** The package has ES module syntax without saying so, which Node 20 cannot import. */
function load(): typeof Library {
	const path = createRequire(import.meta.url).resolve("nayuki-qr-code-generator");
	const source = readFileSync(path, "utf8").replace("export default", "return");
	return runInThisContext(`(() => {${source}\n})()`, { filename: path });
}

/** The stand-in for the SDK's `qrcode`, which wraps the C edition of the same library. */
export function qrCode({ input, maxVersion }: { input: string; maxVersion: number }): ArrayBuffer {
	library ??= load();
	const { QrCode, QrSegment } = library;
	const segments = QrSegment.makeSegments(input);
	const code = QrCode.encodeSegments(segments, QrCode.Ecc.MEDIUM, 1, maxVersion);
	const { size } = code;
	const modules = Uint8Array.from({ length: size * size }, (_, at) =>
		Number(code.getModule(at % size, Math.floor(at / size))),
	);
	return Object.assign(modules.buffer, { size });
}
