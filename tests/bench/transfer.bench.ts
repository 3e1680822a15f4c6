import { existsSync } from "node:fs";
import { LOCKSTEP_PROGRAM } from "../../tools/sdk/lockstep";
import { lossyTransfer, transferOnXs } from "../experiments/transfer";
import { printTable } from "./table";

const SEEDS = 20;
const BLOCK = { length: 102_400, size: 200, cuts: [0.5, 1.03] };

printTable("100 KB at 10 % loss with 20 % redundancy, through two power cuts", [
	["Version", `Rebuilt, of ${SEEDS} seeds`],
	...[1, 2].map((version) => {
		const runs = Array.from(
			{ length: SEEDS },
			(_, at) => lossyTransfer({ ...BLOCK, version, seed: at + 1 }).isWhole,
		);
		return [version, runs.filter(Boolean).length];
	}),
]);

if (existsSync(LOCKSTEP_PROGRAM)) {
	const { isWhole, extraHeap, worstTurn } = transferOnXs(BLOCK);
	printTable("The same on XS, beside a board with the packages off", [
		["Rebuilt", "Extra heap at the peak, bytes", "Worst turn"],
		[isWhole ? "yes" : "no", extraHeap, worstTurn],
	]);
} else {
	console.log("\nThe figures of real XS need the build that `npm run check:sdk` makes.");
}
