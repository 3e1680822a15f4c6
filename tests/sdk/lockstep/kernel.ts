import * as c from "signalbox/display/pixels";
import * as twin from "simulator/host/pixel-kernel";

type Kernel = Pick<typeof twin, "packPixels" | "takeChangedRun" | "packRows">;

/** Draws random areas, some of them out of bounds, with the C kernel and with its twin. */
export function compareKernels(frames: number): object {
	let seed = 1;
	const below = (limit: number): number => {
		seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
		return (seed >>> 8) % limit;
	};
	const sides = [c, twin].map((kernel: Kernel) => ({
		kernel,
		frame: new Uint8Array(1024),
		shown: new Uint8Array(1024),
	}));
	const result = { frames, disagreements: 0, runs: 0, refusals: 0 };

	for (let round = 0; round < frames; round++) {
		const [left, top, offset, gap] = [below(128), below(64), below(4), below(12)];
		const [width, rows] = [1 + below(132 - left), 1 + below(66 - top)];
		const density = 1 + below(40);
		const gray = new Uint8Array(offset + width * rows).map(() => (below(density) ? 0 : below(256)));
		const [fromC, fromTwin] = sides.map(({ kernel, frame, shown }) => {
			const runs: number[] = [];
			try {
				kernel.packPixels(frame, 128, gray.buffer, offset, left, top, width, rows);
			} catch (error) {
				result.refusals++;
				return (error as Error).name;
			}
			let run = kernel.takeChangedRun(frame, shown, 128, 0, gap);
			for (; run !== 0; run = kernel.takeChangedRun(frame, shown, 128, run & 0xffff, gap))
				runs.push(run);
			const depth = round % 2 ? 4 : 1;
			const turned = new Uint8Array(128 * depth);
			kernel.packRows(turned, frame.subarray(256, 384), depth, round % 3 === 0);
			result.runs += runs.length;
			return `${runs} ${frame.toHex()} ${shown.toHex()} ${turned.toHex()}`;
		});
		if (fromC !== fromTwin) result.disagreements++;
	}
	return result;
}

/** Milliseconds to pack and compare a whole frame, in C and in JavaScript. */
export function timeKernels(): number[] {
	const gray = new Uint8Array(128 * 64).map((_, at) => at * 37);
	return [c, twin].map((kernel: Kernel) => {
		const [frame, shown] = [new Uint8Array(1024), new Uint8Array(1024)];
		const start = Date.now();
		let count = 0;
		for (; Date.now() - start < 1000; count++) {
			shown.fill(0);
			kernel.packPixels(frame, 128, gray, 0, 0, 0, 128, 64);
			for (let run = 0, page = 0; page < 8; page++)
				run = kernel.takeChangedRun(frame, shown, 128, run & 0xffff, 128);
		}
		return (Date.now() - start) / count;
	});
}
