import { floodedGrid, healing, lossyLine } from "../experiments/mesh";
import {
	behindStock,
	burst,
	crowdedRoom,
	deadBehindStock,
	largeMesh,
	lostFirstCopy,
	oneWayLink,
	stockNeighbour,
} from "../experiments/mesh-strain";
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

function arrivals(experiment, seeds = SEEDS) {
	const results = seeds.map((seed) => experiment(seed));
	const doubled = total(results, "doubled");
	const note = doubled > 0 ? `; ${doubled} shown twice` : "";
	return `${total(results, "arrived")} of ${total(results, "sent")}${note}`;
}

printTable("Under strain, over ten seeds", [
	["Case", "Arrived"],
	["Direct, past a link that works one way", arrivals(oneWayLink)],
	["The same, where that way loses 80 %", arrivals((seed) => oneWayLink(seed, 30, 0.8))],
	["Broadcasts whose first copy is lost on one side", arrivals(lostFirstCopy)],
	["Ten broadcasts at once from one node, at each other node", arrivals((seed) => burst(seed, 1))],
	["The same from five nodes", arrivals((seed) => burst(seed, 5))],
	["Broadcasts past a stock neighbour", arrivals(stockNeighbour)],
	["Direct, to a Signalbox behind a stock relay, 20 % loss", arrivals(behindStock)],
	[
		"Minutes that a dead node behind a stock relay is listed",
		Math.max(...SEEDS.map(deadBehindStock)),
	],
]);

printTable("Idle in one room, from minute 10 to 40, over three seeds", [
	["Nodes", "Route changes", "Air for beacons, worst", "Air for all frames, worst"],
	...[20, 30, 40].map((count) => {
		const rooms = [1, 2, 3].map((seed) => crowdedRoom(seed, count, 10, 30));
		const worst = (name) => percent(Math.max(...rooms.map((room) => room[name])));
		return [count, total(rooms, "changes"), worst("beaconShare"), worst("allShare")];
	}),
]);

const { sent, arrived, delivered, mostRoutes } = largeMesh(1, 120);
printTable("Direct messages between random pairs of a grid of 200, on one seed", [
	["Sent", "Arrived", "Shown as delivered", "Most routes in a table"],
	[sent, arrived, delivered, mostRoutes],
]);

printTable("Broadcasts in square grids, on one seed", [
	["Nodes", "Broadcast reach", "Airtime for one broadcast", "A node's time spent on beacons"],
	...[5, 7, 10].map((side) => {
		const { reach, airtimePerBroadcast, beaconShare } = floodedGrid(1, true, side);
		const seconds = (airtimePerBroadcast / 1000).toFixed(1);
		return [side * side, percent(reach), `${seconds} s`, percent(beaconShare)];
	}),
]);
