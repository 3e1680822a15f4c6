import { describeSky, type Place, parsePlaces, type Report } from "signalbox/info/forecast";
import {
	RAILWAY_SETTINGS,
	TIME_CLOCK_SETTINGS,
	WEATHER_SETTINGS,
} from "signalbox/info/info-settings";
import { parseJobs, TimeClock } from "signalbox/info/time-clock";
import { type Service, Timetable, TimetableDraft } from "signalbox/info/timetable";
import { readTimetable, readTrain } from "signalbox/info/timetable-reader";
import { Weather } from "signalbox/info/weather";
import { type Boards, commandTable, type Using } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import { Signal } from "signalbox/system/signal";
import type { Command } from "signalbox/system/terminal";
import { DISPLAY_SETTINGS } from "signalbox/ui/display-settings";
import type { Page } from "signalbox/ui/page";
import { clockPage, WEEKDAYS } from "signalbox/ui/pages/clock-page";
import type { BackedUpList } from "signalbox/web/backup-routes";
import {
	csvDownload,
	HttpError,
	invalid,
	json,
	jsonArray,
	jsonStream,
	type Request,
	type Response,
	type Route,
	routeTable,
} from "signalbox/web/http";
import { arrivalsPage, departuresPage, detailPage, type Railway } from "./railway-pages";
import { timeClockPage } from "./time-clock-page";
import { weatherPage } from "./weather-page";

export const BOARDS_USE = Object.freeze([
	"changed",
	"clock",
	"faults",
	"network",
	"settings",
	"time",
] as const);
type Services = Using<typeof BOARDS_USE>;

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

const ROUTES = Object.freeze<Route<InfoBoards>[]>(
	[
		{
			method: "GET",
			path: "/api/timetable",
			handle: ({ timetable }) => jsonStream(jsonArray(timetable.trains())),
		},
		{
			method: "PUT",
			path: "/api/timetable",
			maxBody: 8192,
			handle: (boards, request) => boards.upload(request),
		},
		{ method: "GET", path: "/api/weather", handle: ({ weather }) => json(weather?.reports ?? []) },
		{
			method: "GET",
			path: "/api/timeclock.csv",
			handle: (boards) => csvDownload("timeclock.csv", boards.openTimeClock().csv()),
		},
	],
	true,
);

const COMMANDS = Object.freeze<Command<InfoBoards>[]>(
	[
		{
			usage: "/weather",
			help: "the forecasts",
			run: ({ weather }) => weather?.reports.flatMap(describeReport) ?? "No place is set.",
		},
	],
	true,
);

function describeReport({ place, forecast, warning }: Report): string[] {
	const note = warning ? ` (${warning})` : "";
	if (!forecast) return [`${place}: no forecast${note}`];
	const { temperature, code, isDay, wind, days } = forecast;
	return [
		`${place}: ${temperature}°, ${describeSky(code, isDay).words}, wind ${wind}${note}`,
		...days.map(
			(day) =>
				`  ${WEEKDAYS[day.weekday]} ${day.high}°/${day.low}° ${describeSky(day.code, true).words}`,
		),
	];
}

/** The railway, clock, weather and time-clock boards, which any role can show. */
export class InfoBoards implements Boards, Railway {
	readonly routes = routeTable(ROUTES, this);
	readonly commands = commandTable(COMMANDS, this);
	readonly pagesChanged = new Signal();
	readonly timetable = new Timetable();
	pages: readonly Page[] = [];
	weather: Weather | undefined;
	readonly #services: Services;
	readonly #roles: { readonly roleName: string };
	#places: readonly Place[] = [];
	#timeClock: TimeClock | undefined;
	/** What the railway's clock has gained on one that had run at its present speed since the start. */
	#railwayLead = 0;
	#railwaySpeed: number;

	constructor(services: Services, roles: { readonly roleName: string }) {
		const { settings, network } = services;
		this.#services = services;
		this.#roles = roles;
		this.#railwaySpeed = settings.get(RAILWAY_SETTINGS, "railway.speed");
		this.attempt("timetable", () => this.timetable.load());
		this.startWeather();
		this.setPages();
		network.changed.subscribe(() => this.weather?.soon());
		settings.changed.subscribe((paths) => {
			this.adjustRailwayClock(paths.includes("railway.start"));
			if (paths.some((path) => path in WEATHER_SETTINGS.fields)) this.startWeather();
			if (paths.some((path) => /^(?:role|display\.clock|weather\.|timeclock\.)/.test(path)))
				this.setPages();
		});
	}

	status(): object {
		return { timeClock: this.#timeClock?.running ?? null };
	}

	pageFor(view: string): Page {
		if (view === "weather") return weatherPage("Weather", () => this.weather?.report(0));
		if (view === "clock") return clockPage(() => this.#services.time.local());
		if (view === "detail") return detailPage(this);
		return view === "arrivals" ? arrivalsPage(this) : departuresPage(this);
	}

	timeOfDay(): number | undefined {
		const { settings, clock, time } = this.#services;
		const { "railway.speed": speed, "railway.start": start } = settings.of(RAILWAY_SETTINGS);
		const [hour, minute] = start.split(":").map(Number);
		if (start !== "")
			return ((60 * hour + minute) * MINUTE + speed * clock.now() + this.#railwayLead) % DAY;
		const local = time.local();
		return local === undefined ? undefined : ((local % DAY) * speed) % DAY;
	}

	untilNextMinute(): number | undefined {
		const time = this.timeOfDay();
		const speed = this.#services.settings.get(RAILWAY_SETTINGS, "railway.speed");
		return time === undefined ? undefined : (MINUTE - (time % MINUTE)) / speed;
	}

	next(kind: "departures" | "arrivals", count: number): readonly Service[] {
		const minute = Math.floor((this.timeOfDay() ?? 0) / MINUTE);
		return this.attempt("timetable", () => this.timetable.next(kind, minute, count)) ?? [];
	}

	upload({ body }: Request): Response {
		let draft: TimetableDraft | undefined;
		let ignored: string[];
		try {
			ignored = readTimetable(body, (train) => {
				// By the first train the file has become text, so its bytes can hold the draft.
				draft ??= new TimetableDraft(body);
				draft.add(train);
			});
		} catch (error) {
			return invalid("timetable", describeError(error));
		}
		try {
			this.store(draft ?? new TimetableDraft());
		} catch (error) {
			throw new HttpError(500, `the timetable could not be stored: ${describeError(error)}`);
		}
		const headers =
			ignored.length > 0
				? { "X-Ignored-Columns": encodeURIComponent(ignored.join(", ").toWellFormed()) }
				: undefined;
		return jsonStream(jsonArray(this.timetable.trains()), headers);
	}

	replaceTimetable(file: Uint8Array): number {
		const draft = new TimetableDraft();
		readTimetable(file, (train) => draft.add(train));
		this.store(draft);
		return this.timetable.count;
	}

	get backedUp(): BackedUpList {
		const { timetable } = this;
		return {
			count: timetable.count,
			items: () => timetable.trains(),
			draft: () => {
				const draft = new TimetableDraft();
				return {
					add: (text) => draft.add(readTrain(text)),
					differs: () => !timetable.holds(draft),
					store: () => this.store(draft),
				};
			},
		};
	}

	openTimeClock(): TimeClock {
		const { settings, time } = this.#services;
		return (
			this.#timeClock ??
			new TimeClock(parseJobs(settings.get(TIME_CLOCK_SETTINGS, "timeclock.jobs")), time)
		);
	}

	/** At a new speed, it goes on from the time that it shows. */
	private adjustRailwayClock(startsOver: boolean): void {
		const { settings, clock } = this.#services;
		const speed = settings.get(RAILWAY_SETTINGS, "railway.speed");
		const now = clock.now();
		const run = startsOver ? 0 : this.#railwaySpeed * now + this.#railwayLead;
		this.#railwayLead = run - speed * now;
		this.#railwaySpeed = speed;
	}

	private store(draft: TimetableDraft): void {
		this.timetable.replace(draft);
		this.#services.faults.clear("timetable");
		this.setPages();
	}

	private attempt<T>(part: string, action: () => T): T | undefined {
		try {
			return action();
		} catch (error) {
			this.#services.faults.raise(part, describeError(error));
			return undefined;
		}
	}

	private startWeather(): void {
		const { settings, clock, network, changed } = this.#services;
		const values = settings.of(WEATHER_SETTINGS);
		const places = parsePlaces(values["weather.places"]);
		this.#places = typeof places === "string" ? [] : places;
		this.weather?.close();
		this.weather = undefined;
		if (this.#places.length === 0) return;
		this.weather = new Weather({
			places: this.#places,
			server: values["weather.server"],
			imperial: values["weather.units"] === "imperial",
			clock,
			isOnline: () => network.isConnected,
			onChanged: () => changed.emit(),
		});
	}

	private setPages(): void {
		const { settings, changed } = this.#services;
		const isStation = this.#roles.roleName === "station";
		const views = this.timetable.count > 0 ? ["departures", "detail", "arrivals"] : [];
		if (settings.get(DISPLAY_SETTINGS, "display.clock") || (isStation && views.length === 0))
			views.push("clock");
		const pages = views.map((view) => this.pageFor(view));
		for (const index of this.#places.keys()) {
			pages.push(
				weatherPage(index === 0 ? "Weather" : `Weather ${index + 1}`, () =>
					this.weather?.report(index),
				),
			);
		}
		this.#timeClock = undefined;
		if (parseJobs(settings.get(TIME_CLOCK_SETTINGS, "timeclock.jobs")).length > 0) {
			this.#timeClock = this.attempt("time clock", () => this.openTimeClock());
		}
		this.pages = this.#timeClock ? [...pages, timeClockPage(this.#timeClock)] : pages;
		this.pagesChanged.emit();
		changed.emit();
	}
}
