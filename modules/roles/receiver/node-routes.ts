import { checkInterval } from "signalbox/links/home/sensor-topics";
import { formatId } from "signalbox/meter/frames";
import { MAX_SENDERS } from "signalbox/meter/pairing";
import { describeReadings } from "signalbox/sensors/reading";
import { chargeOf } from "signalbox/system/battery";
import { freezeGenerators } from "signalbox/system/generators";
import {
	DONE,
	HttpError,
	invalid,
	jsonArray,
	jsonStream,
	type Request,
	type Response,
	type Route,
	readFields,
} from "signalbox/web/http";
import { changeSettings } from "signalbox/web/settings-routes";
import { readNode, stateOf } from "./node-file";
import type { Nodes } from "./nodes";
import { badName, isName, readId } from "./requests";
import type { PairedNode, Roster } from "./roster";

interface Context {
	readonly roster: Roster;
	readonly nodes: Nodes;
}

export const NODE_ROUTES = Object.freeze<Route<Context>[]>(
	[
		{
			method: "GET",
			path: "/api/nodes",
			handle: ({ roster }) => jsonStream(jsonArray(listNodes(roster))),
		},
		{ method: "PATCH", path: "/api/nodes", handle: changeNode },
		{ method: "DELETE", path: "/api/nodes", handle: removeNode },
		{ method: "POST", path: "/api/pairing", handle: openPairing },
		{ method: "PUT", path: "/api/pairing", handle: confirmPairing },
		{ method: "DELETE", path: "/api/pairing", handle: closePairing },
	],
	true,
);

/** Two turns for each node, since its file is slow to read. */
function* listNodes(roster: Roster): Generator<object | undefined> {
	for (const number of roster.ids) {
		const { kind, name } = roster.find(number) ?? {};
		const about = { id: formatId(number), kind, name };
		if (kind === "meter") yield about;
		if (kind !== "sensor") continue;
		const file = readNode(number);
		const { readings, output = null, interval = null } = stateOf(file);
		const { millivolts, rssi = null, snr = null, heardAt = null, isSilent = false, wishes } = file;
		yield undefined;
		yield {
			...about,
			readings: describeReadings(readings),
			missing: readings.filter(({ value }) => value === null).map(({ title }) => title),
			battery: millivolts ? { millivolts, percent: chargeOf(millivolts) } : null,
			...{ rssi, snr, heardAt, silent: isSilent, output, interval, waiting: wishes },
		};
		yield undefined;
	}
}

function pairedNode(roster: Roster, request: Request): PairedNode {
	const id = readId(request);
	const node = roster.find(id);
	if (!node) throw new HttpError(404, `node ${formatId(id)} is not paired`);
	return node;
}

function changeNode({ roster, nodes }: Context, request: Request): Response {
	const node = pairedNode(roster, request);
	const {
		name = node.name,
		output,
		interval,
	} = readFields(request, ["name", "output", "interval"]);
	const timing = interval === undefined ? {} : checkInterval(interval);
	if (!isName(name)) return badName();
	if (typeof timing === "string") return invalid("interval", timing);
	if (output !== undefined && typeof output !== "boolean")
		return invalid("output", "output must be true or false");
	if (output !== undefined || interval !== undefined) {
		const wishes = output === undefined ? timing : { ...timing, output };
		const refusal =
			node.kind === "meter" ? "a meter takes no commands" : nodes.wish(node.id, wishes);
		if (refusal) throw new HttpError(409, `node ${formatId(node.id)}: ${refusal}`);
	}
	return changeSettings(
		() => roster.put(node.id, { ...node, name }),
		() => DONE,
	);
}

function removeNode({ roster }: Context, request: Request): Response {
	const { id } = pairedNode(roster, request);
	return changeSettings(
		() => roster.put(id),
		() => DONE,
	);
}

function openPairing({ nodes }: Context): Response {
	nodes.openPairing();
	return DONE;
}

function closePairing({ nodes }: Context): Response {
	nodes.pairing?.close();
	return DONE;
}

/** The code must come back, so that it is the node which the owner has seen that is paired. */
function confirmPairing({ roster, nodes: { pairing } }: Context, request: Request): Response {
	const fields = readFields(request, ["code", "name", "replace"]);
	const candidate = pairing?.candidate;
	if (!candidate) throw new HttpError(409, "no node is waiting to be paired");
	const { id, kind, key, code } = candidate;
	const former = roster.find(id);
	const { name = former?.name ?? "" } = fields;
	if (String(fields.code).replaceAll(" ", "") !== code)
		return invalid("code", "code must be the six digits that both boards show");
	if (!isName(name)) return badName();
	if (former && fields.replace !== true)
		return invalid(
			"replace",
			`node ${formatId(id)} is paired already: replace must be true to give it a new key`,
		);
	if (!former && roster.ids.length >= MAX_SENDERS)
		throw new HttpError(409, `a receiver takes ${MAX_SENDERS} nodes: remove one first`);
	return changeSettings(
		() => roster.put(id, { id, kind, key, name }),
		() => {
			pairing.accept();
			return DONE;
		},
	);
}

freezeGenerators(listNodes);
