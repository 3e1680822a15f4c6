import type { NodeKind } from "signalbox/direct/key-exchange";
import { findPairing, formatPairings, type Pairing, parsePairings } from "signalbox/meter/pairing";
import type { FieldError, Settings } from "signalbox/settings/settings";
import { NODE_SETTINGS, PAIRING_SETTINGS } from "./settings";

export interface PairedNode extends Pairing {
	readonly kind: NodeKind;
}

/** The paired meters and sensors, which two settings hold. */
export class Roster {
	readonly #settings: Settings;

	constructor(settings: Settings) {
		this.#settings = settings;
	}

	of(kind: NodeKind): Pairing[] {
		return parsePairings(this.textOf(kind));
	}

	/** For a full list, this takes far less time and RAM than `of`. */
	idsOf(kind: NodeKind): number[] {
		const text = this.textOf(kind);
		const ids: number[] = [];
		for (let start = 0; start < text.length; start = text.indexOf("\n", start) + 1 || text.length)
			if (text[start] !== "\n") ids.push(Number.parseInt(text.slice(start, start + 4), 16));
		return ids;
	}

	get ids(): number[] {
		return [...this.idsOf("sensor"), ...this.idsOf("meter")];
	}

	findOf(kind: NodeKind, id: number): Pairing | undefined {
		return findPairing(this.textOf(kind), id);
	}

	find(id: number): PairedNode | undefined {
		const sensor = this.findOf("sensor", id);
		const pairing = sensor ?? this.findOf("meter", id);
		return pairing && { ...pairing, kind: sensor ? "sensor" : "meter" };
	}

	/** Adds a node or replaces it, and without `node` removes it. Throws if flash fails. */
	put(id: number, node?: PairedNode): FieldError[] {
		const listOf = (kind: NodeKind): string => {
			const list = this.of(kind);
			const place = list.findIndex((other) => other.id === id);
			const replacement = node?.kind === kind ? [node] : [];
			if (place < 0) list.push(...replacement);
			else list.splice(place, 1, ...replacement);
			return formatPairings(list);
		};
		return this.#settings.patch({
			"receiver.sensors": listOf("sensor"),
			"meter.senders": listOf("meter"),
		});
	}

	private textOf(kind: NodeKind): string {
		return kind === "sensor"
			? this.#settings.get(NODE_SETTINGS, "receiver.sensors")
			: this.#settings.get(PAIRING_SETTINGS, "meter.senders");
	}
}
