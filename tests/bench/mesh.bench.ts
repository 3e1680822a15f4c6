import { floodedGrid, healing, lossyLine } from "../experiments/mesh";
import { printTable } from "./table";

const SEEDS = Array.from({ length: 10 }, (_, index) => index + 1);
const total = (results, name) => results.reduce((sum, result) => sum + result[name], 0);
const percent = (share) => `${(100 * share).toFixed(1)} %`;

function column(improved) {
	const lines = SEEDS.map((seed) => lossyLine(seed, improved));
	const grids = SEEDS.map((seed) => floodedGrid(seed, improved));
	const slowest = Math.max(...SEEDS.map((seed) => healing(seed, improved)));
	return [
		`${total(lines, "arrived")} of ${total(lines, "sent")}`,
		total(lines, "doubled"),
		percent(total(grids, "reach") / SEEDS.length),
		`${(total(grids, "airtimePerBroadcast") / SEEDS.length / 1000).toFixed(1)} s`,
		Number.isFinite(slowest) ? slowest.toFixed(1) : "never",
	];
}

const [ours, stock] = [true, false].map(column);
const measures = [
	"Line of 5, 10 % loss: direct messages that arrive",
	"Of those, shown twice",
	"Grid of 25: nodes that a broadcast reaches",
	"Airtime of all nodes for one broadcast",
	"Beacon periods until another path is taken, worst seed",
];
printTable("Mesh, over ten seeds", [
	["Measure", "Signalbox", "Improvements off"],
	...measures.map((name, row) => [name, ours[row], stock[row]]),
]);

printTable("Where it stops scaling, on one seed", [
	[
		"Nodes",
		"Broadcast reach",
		"Airtime for one broadcast",
		"Pairs with a route",
		"A node's time spent on beacons",
	],
	...[5, 7, 10].map((side) => {
		const { reach, airtimePerBroadcast, routeShare, beaconShare } = floodedGrid(1, true, side);
		return [
			side * side,
			percent(reach),
			`${(airtimePerBroadcast / 1000).toFixed(1)} s`,
			percent(routeShare),
			percent(beaconShare),
		];
	}),
]);
