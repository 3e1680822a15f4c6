import type { MeterSummary } from "signalbox/links/meter/rows";
import type { PeerTuning } from "signalbox/links/peer-link";
import { decodeBatch } from "signalbox/meter/batch";
import { formatId } from "signalbox/meter/frames";
import { History } from "signalbox/meter/history";
import {
	findPairing,
	formatPairings,
	MAX_NAME_BYTES,
	type Pairing,
	parsePairings,
} from "signalbox/meter/pairing";
import { csvOf, pointsOf, type Query, stateOf, totalOf } from "signalbox/meter/readings";
import { Receiver } from "signalbox/meter/receiver";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import type { RunningRole, Using } from "signalbox/roles/role";
import { hexDigits } from "signalbox/settings/fields";
import { encodeUtf8 } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { hasControls } from "signalbox/system/text";
import {
	csvDownload,
	DONE,
	HttpError,
	invalid,
	json,
	jsonArray,
	jsonStream,
	queryValue,
	type Request,
	type Response,
	type Route,
	readFields,
	routeTable,
} from "signalbox/web/http";
import { changeSettings } from "signalbox/web/settings-routes";
import { receiverPage } from "./page";
import { MeterPublisher, PUBLISHER_USES } from "./publisher";
import { PAIRING_SETTINGS } from "./settings";

export const RECEIVER_USES = Object.freeze([
	...PUBLISHER_USES,
	"airtime",
	"backlog",
	"changed",
	"clock",
	"time",
] as const);
type Services = Using<typeof RECEIVER_USES>;

const DAY_SECONDS = 86_400;
const FAULT = "meter";

const ROUTES = Object.freeze<Route<ReceiverRole>[]>(
	[
		{ method: "GET", path: "/api/meters", handle: (role) => jsonStream(jsonArray(role.states())) },
		{
			method: "GET",
			path: "/api/meters/senders",
			handle: (role) => json(role.pairings.map(({ id, name }) => ({ id: formatId(id), name }))),
		},
		{ method: "POST", path: "/api/meters/senders", handle: (role, request) => role.pair(request) },
		{
			method: "DELETE",
			path: "/api/meters/senders",
			handle: (role, request) => role.unpair(readId(request)),
		},
		{ method: "GET", path: "/api/meters/history", handle: chart },
		{ method: "GET", path: "/api/meters/history.csv", handle: download },
	],
	true,
);

function readId(request: Request): number {
	const id = queryValue(request, "id") ?? "";
	if (!/^[\da-f]{4}$/i.test(id)) throw new HttpError(422, "id must be a sender's four hex digits");
	return Number.parseInt(id, 16);
}

function readNumber(request: Request, name: string, fallback: number): number {
	const text = queryValue(request, name);
	if (text !== undefined && !/^\d{1,10}$/.test(text))
		throw new HttpError(422, `${name} must be a whole number of seconds`);
	return text === undefined ? fallback : Number(text);
}

/** No part of a request ever names a file. */
function readQuery(request: Request): Query {
	const id = readId(request);
	const day = queryValue(request, "day");
	if (day === undefined)
		return { id, from: readNumber(request, "from", 0), to: readNumber(request, "to", 0xffffffff) };
	const from = /^\d{4}-\d\d-\d\d$/.test(day) ? Date.parse(`${day}T00:00:00Z`) / 1000 : Number.NaN;
	if (Number.isNaN(from)) throw new HttpError(422, "day must be a date in UTC, such as 2026-01-31");
	return { id, from, to: from + DAY_SECONDS };
}

function chart({ history }: ReceiverRole, request: Request): Response {
	return jsonStream(
		jsonArray(pointsOf(history, readQuery(request), Math.max(1, readNumber(request, "step", 60)))),
	);
}

function download({ history }: ReceiverRole, request: Request): Response {
	const query = readQuery(request);
	const day = queryValue(request, "day");
	return csvDownload(
		`meter-${formatId(query.id)}${day ? `-${day}` : ""}.csv`,
		csvOf(history, query),
	);
}

export class ReceiverRole implements RunningRole {
	readonly pages = [
		receiverPage(
			() => this.pairings.length,
			(index) => this.summary(index),
			() => this.#services.clock.now(),
		),
	];
	readonly routes = routeTable(ROUTES, this);
	readonly history = new History();
	readonly #services: Services;
	readonly #receiver: Receiver;
	readonly #publisher: MeterPublisher | undefined;

	constructor(services: Services, tuning: PeerTuning) {
		const { settings, store, clock, time, airtime, faults, changed } = services;
		this.#services = services;
		if (settings.get(MQTT_SETTINGS, "mqtt.host") !== "")
			this.#publisher = new MeterPublisher(services, this.history);
		else if (store.read("meter.mqtt") !== undefined) store.delete("meter.mqtt");
		this.#receiver = new Receiver({
			...tuning,
			airtime,
			clock,
			backlog: services.backlog,
			history: this.history,
			keyOf: (id) => findPairing(settings.get(PAIRING_SETTINGS, "meter.senders"), id)?.key,
			now: () => time.now() ?? 0,
			onStored: () => {
				faults.clear(FAULT);
				this.#publisher?.wake();
				changed.emit();
			},
			onError: (message) => faults.raise(FAULT, message),
		});
	}

	get pairings(): Pairing[] {
		return parsePairings(this.#services.settings.get(PAIRING_SETTINGS, "meter.senders"));
	}

	status(): object {
		const { counts, strangers } = this.#receiver;
		return {
			receiver: {
				...counts,
				strangers: strangers.map(formatId),
				publishingBehind: this.#publisher?.isBehind ?? false,
			},
		};
	}

	diagnosis(): string | undefined {
		const { time, settings } = this.#services;
		const [stranger] = this.#receiver.strangers;
		if (stranger !== undefined) {
			const isPaired = findPairing(settings.get(PAIRING_SETTINGS, "meter.senders"), stranger);
			return `Sender ${formatId(stranger)} is heard, ${isPaired ? "with another key than it was paired with" : "and is not paired"}.`;
		}
		return time.now() === undefined
			? "The time is not known, so senders without a DS3231 cannot record."
			: undefined;
	}

	/** A turn for each sender, since decoding is slow. */
	*states(): Generator<object | undefined> {
		for (const { id } of this.pairings) {
			const stored = this.history.latest(id);
			const batch = stored && decodeBatch(stored.payload);
			if (batch) yield stateOf(id, batch);
			yield undefined;
		}
	}

	pair(request: Request): Response {
		const fields = readFields(request, ["id", "key", "name"]);
		const [id, key] = [fields.id, fields.key].map((value) =>
			hexDigits(typeof value === "string" ? value : "?"),
		);
		const { name = "" } = fields;
		if (!/^[\da-f]{4}$/.test(id))
			return invalid("id", "id must be the four hex digits that the sender shows");
		if (!/^[\da-f]{32}$/.test(key)) return invalid("key", "key must be 32 hex digits");
		if (typeof name !== "string" || hasControls(name) || encodeUtf8(name).length > MAX_NAME_BYTES) {
			return invalid("name", `name must be one line of ${MAX_NAME_BYTES} bytes at most`);
		}
		const pairing = { id: Number.parseInt(id, 16), key, name };
		this.#receiver.strangers = this.#receiver.strangers.filter((other) => other !== pairing.id);
		return this.save([...this.pairings.filter((other) => other.id !== pairing.id), pairing]);
	}

	unpair(id: number): Response {
		const { pairings } = this;
		if (!pairings.some((pairing) => pairing.id === id))
			throw new HttpError(404, `sender ${formatId(id)} is not paired`);
		return this.save(pairings.filter((pairing) => pairing.id !== id));
	}

	close(): void {
		this.#receiver.close();
		this.#publisher?.close();
		this.#services.faults.clear(FAULT);
	}

	private save(pairings: readonly Pairing[]): Response {
		return changeSettings(
			() => this.#services.settings.patch({ "meter.senders": formatPairings(pairings) }),
			() => DONE,
		);
	}

	private summary(index: number): MeterSummary {
		const { id, name } = this.pairings[index];
		const label = name ? `${name} (${formatId(id)})` : `Sender ${formatId(id)}`;
		let stored: ReturnType<History["latest"]>;
		try {
			stored = this.history.latest(id);
		} catch {
			// A flash that has failed is reported when the next batch comes.
		}
		const batch = stored && decodeBatch(stored.payload);
		if (!stored || !batch)
			return { name: label, watts: undefined, wattHours: undefined, note: "Not heard yet" };
		const now = this.#services.time.now();
		const minutes =
			now === undefined ? undefined : Math.max(0, Math.floor((now / 1000 - batch.time) / 60));
		const trend = Array.from(batch.energy, (_, sample) => totalOf(batch, sample));
		return {
			name: label,
			watts: trend.at(-1),
			wattHours: batch.energy.at(-1),
			note: `${stored.rssi} dBm${minutes === undefined ? "" : `, ${minutes} min ago`}`,
			trend: trend.filter((watts) => watts !== null),
		};
	}
}

freezeGenerators(ReceiverRole.prototype.states);
