import { httpGet } from "signalbox/net/http-get";
import { Alarm, type Clock } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { type Forecast, forecastPath, type Place, parseForecast, type Report } from "./forecast";

export interface WeatherOptions {
	readonly places: readonly Place[];
	/** A host, with a port after a colon if it is not 80. */
	readonly server: string;
	readonly imperial: boolean;
	readonly clock: Clock;
	isOnline(): boolean;
	onChanged(): void;
}

interface Entry {
	forecast?: Forecast;
	fetchedAt: number;
	error?: string;
}

const MINUTE = 60_000;
const REFRESH_MS = 15 * MINUTE;
const RETRY_MS = 2 * MINUTE;
const OLD_AFTER_MS = 45 * MINUTE;
const MAX_ANSWER_BYTES = 3072;

/** Fetches the forecasts, one place after the other. */
export class Weather {
	readonly #options: WeatherOptions;
	readonly #entries: Entry[];
	readonly #alarm = new Alarm(() => this.fetch(0));
	#cancel: (() => void) | undefined;

	constructor(options: WeatherOptions) {
		this.#options = options;
		this.#entries = options.places.map(() => ({ fetchedAt: 0 }));
		this.soon();
	}

	get reports(): Report[] {
		return this.#entries.map((_, index) => this.report(index) as Report);
	}

	report(index: number): Report | undefined {
		const { places, clock, isOnline } = this.#options;
		if (index >= places.length) return undefined;
		const { forecast, fetchedAt, error } = this.#entries[index];
		const minutes = Math.floor((clock.now() - fetchedAt) / MINUTE);
		const cause = isOnline() ? error : "no Wi-Fi";
		const age = minutes < 120 ? `${minutes} min old` : `${Math.floor(minutes / 60)} h old`;
		let warning = forecast ? undefined : (cause ?? "asking…");
		if (forecast && (cause || minutes * MINUTE >= OLD_AFTER_MS))
			warning = cause ? `${age}, ${cause}` : age;
		return { place: places[index].name, forecast, warning };
	}

	/** For when the board has joined a network. */
	soon(): void {
		if (!this.#cancel) this.#alarm.set(0);
	}

	close(): void {
		this.#alarm.cancel();
		this.#cancel?.();
	}

	private fetch(index: number): void {
		const { places, server, imperial, clock, isOnline, onChanged } = this.#options;
		this.#cancel = undefined;
		if (!isOnline()) return;
		if (index === places.length) {
			this.#alarm.set(this.#entries.some(({ error }) => error) ? RETRY_MS : REFRESH_MS);
			return;
		}
		const [host, port = 80] = server.split(":");
		const request = {
			host,
			port: Number(port),
			path: forecastPath(places[index], imperial),
			maxBytes: MAX_ANSWER_BYTES,
		};
		this.#cancel = httpGet(request, (answer) => {
			try {
				if (answer instanceof Error) throw answer;
				this.#entries[index] = {
					forecast: parseForecast(answer.status, answer.body, imperial),
					fetchedAt: clock.now(),
				};
			} catch (error) {
				this.#entries[index].error = describeError(error);
			}
			onChanged();
			this.fetch(index + 1);
		});
	}
}
