import { el, svg, update } from "../../dom";
import { scroller, table } from "../widgets";

export interface MeshNode {
	readonly address: string;
	readonly nextHop: string;
	readonly distance: number;
	readonly signalbox: boolean;
	readonly oneWay?: boolean;
	readonly rssi?: number;
	readonly nick?: string;
	readonly position?: readonly [number, number];
}

type Point = readonly [number, number];

const NOBODY = "No other node is heard yet.";
const WIDTH = 320;
const ROW = 46;
/** With more in a row, their names would overlap. */
const MAX_LABELLED = 5;

/** A row for each number of hops. Beyond the neighbours, only the first hop is known: dashed lines. */
function graph(ownName: string, nodes: readonly MeshNode[]): Element {
	const distances = [...new Set(nodes.map(({ distance }) => distance))];
	const own: Point = [WIDTH / 2, 12];
	const peersOf = (node: MeshNode): MeshNode[] =>
		nodes.filter(({ distance }) => distance === node.distance);
	const place = (node: MeshNode | undefined): Point => {
		if (!node) return own;
		const peers = peersOf(node);
		const x = (WIDTH * (peers.indexOf(node) + 0.5)) / peers.length;
		return [x, own[1] + ROW * (1 + distances.indexOf(node.distance))];
	};
	const edge = (node: MeshNode): Element => {
		const isFar = node.distance > 1;
		const [x, y] = place(isFar ? nodes.find(({ address }) => address === node.nextHop) : undefined);
		const [toX, toY] = place(node);
		const bend = (x + toX) / 2 - Math.max(0, toY - y - ROW) / 2;
		const d = `M${x} ${y}Q${bend} ${(y + toY) / 2} ${toX} ${toY}`;
		return svg("path", { class: isFar ? "edge far" : "edge", d });
	};
	const dot = ([cx, cy]: Point, name: string, isLabelled: boolean): Element[] => [
		svg("circle", { cx, cy, r: 5 }, svg("title", {}, name)),
		svg("text", { x: cx + 8, y: cy + 4 }, isLabelled && name.slice(0, 10)),
	];
	const viewBox = `0 0 ${WIDTH} ${24 + ROW * distances.length}`;
	return svg(
		"svg",
		{ viewBox, role: "img", "aria-label": "The mesh as this board knows it" },
		...nodes.map(edge),
		...dot(own, ownName, true),
		...nodes.flatMap((node) =>
			dot(place(node), node.nick ?? node.address, peersOf(node).length < MAX_LABELLED),
		),
	);
}

/** On another network, where the board has no routes. */
export function heardNodes(nodes: readonly MeshNode[]): Element[] {
	const list = scroller("Nodes heard");
	const rows = nodes.map(({ address, nick }) => [el("code", {}, address), el("bdi", {}, nick)]);
	if (rows.length > 0) update(list, [table(["Address", "Name"], rows.reverse())]);
	const note =
		"The board chats on channels here. It does not relay, and direct messages are not supported.";
	return [
		rows.length > 0 ? list : el("p", { class: "empty" }, NOBODY),
		el("p", { class: "empty" }, note),
	];
}

export function meshPicture(ownName: string, unsorted: readonly MeshNode[]): Element[] {
	if (unsorted.length === 0) return [el("p", { class: "empty" }, NOBODY)];
	const nodes = [...unsorted].sort(
		(a, b) => a.distance - b.distance || a.nextHop.localeCompare(b.nextHop),
	);
	const rows = nodes.map(
		({ address, nick, distance, nextHop, rssi, signalbox, position, oneWay }) => [
			el("code", {}, address),
			[nick, !signalbox && "(stock)", position?.join(", ")].filter(Boolean).join(" "),
			(distance > 1 ? `${distance} hops, by ${nextHop}` : `direct, ${rssi} dBm`) +
				(oneWay ? ", heard one way only" : ""),
		],
	);
	const routes = scroller("Routes");
	update(routes, [table(["Address", "Name", "Route"], rows)]);
	return [graph(ownName, nodes), routes];
}
