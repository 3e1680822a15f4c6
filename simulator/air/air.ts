import type { Arrival, LoRaSignal } from "../chips/lora-signal";
import type { Random } from "../random";

/** Anything with an antenna. */
export interface Station {
	readonly id: string;
	hear(arrival: Arrival): void;
}

export interface Link {
	/** dB. */
	readonly pathLoss: number;
	/** The share of frames that vanish. */
	readonly loss: number;
}

export interface Transmission {
	readonly from: string;
	readonly signal: LoRaSignal;
}

const DEFAULT_LINK: Link = { pathLoss: 105, loss: 0 };
const BESIDE_PATH_LOSS = 40;
const MAX_REMEMBERED = 500;

/** Carries signals between stations. Whether one is understood is up to each receiver. */
export class Air {
	/** The latest transmissions, oldest first. A gateway's are here from when it plans them. */
	readonly recent: Transmission[] = [];
	/** Between stations for which `setLink` was not called; undefined puts them out of range. */
	defaultLink: Link | undefined = DEFAULT_LINK;
	onTransmission: ((transmission: Transmission) => void) | undefined;
	readonly #random: Random;
	readonly #stations = new Map<string, Station>();
	readonly #links = new Map<string, Link | undefined>();

	constructor(random: Random) {
		this.#random = random;
	}

	join(station: Station): void {
		this.#stations.set(station.id, station);
	}

	leave(id: string): void {
		this.#stations.delete(id);
	}

	/** In both directions. Undefined cuts the link. */
	setLink(a: string, b: string, link: Partial<Link> | undefined): void {
		const whole = link && { ...DEFAULT_LINK, ...link };
		this.#links.set(`${a} ${b}`, whole).set(`${b} ${a}`, whole);
	}

	/** In one direction alone: how `to` hears `from`. */
	setOneWay(from: string, to: string, link: Partial<Link> | undefined): void {
		this.#links.set(`${from} ${to}`, link && { ...DEFAULT_LINK, ...link });
	}

	/** Those that `setLink` was called for. */
	links(): { a: string; b: string; up: boolean }[] {
		return [...this.#links].flatMap(([key, link]) => {
			const [a, b] = key.split(" ");
			return a < b ? [{ a, b, up: link !== undefined }] : [];
		});
	}

	transmit(from: string, signal: LoRaSignal): void {
		this.#remember({ from, signal });
		for (const station of this.#stations.values()) {
			const key = `${from} ${station.id}`;
			const link = this.#links.has(key) ? this.#links.get(key) : this.defaultLink;
			if (station.id === from || !link) continue;
			if (link.loss > 0 && this.#random.fraction() < link.loss) continue;
			station.hear({ signal, rssi: signal.power - link.pathLoss });
		}
	}

	/** A foreign radio right beside one station, which alone hears it. */
	transmitBeside(id: string, signal: LoRaSignal): void {
		this.#remember({ from: "foreign", signal });
		this.#stations.get(id)?.hear({ signal, rssi: signal.power - BESIDE_PATH_LOSS });
	}

	#remember(transmission: Transmission): void {
		if (this.recent.push(transmission) > MAX_REMEMBERED) this.recent.shift();
		this.onTransmission?.(transmission);
	}
}
