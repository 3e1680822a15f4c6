import { CREDIT } from "signalbox/info/forecast";
import { RAILWAY_SETTINGS } from "signalbox/info/info-settings";
import { TimeClock } from "signalbox/info/time-clock";
import { type Service, Timetable, type TimetableDraft } from "signalbox/info/timetable";
import type { Weather } from "signalbox/info/weather";
import { type Boards, commandTable, type RoleNow, type Using } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import type { ReceivedFile } from "signalbox/system/raw-flash";
import { Signal } from "signalbox/system/signal";
import type { Command } from "signalbox/system/terminal";
import { DISPLAY_SETTINGS } from "signalbox/ui/display-settings";
import type { Page } from "signalbox/ui/page";
import { clockPage } from "signalbox/ui/pages/clock-page";
import type { BackedUpList } from "signalbox/web/backup-routes";
import { csvDownload, json, type Route, routeTable } from "signalbox/web/http";
import { inFlash } from "signalbox/web/page-route";
import { Gauge } from "./gauge";
import { arrivalsPage, departuresPage, detailPage, type Railway } from "./railway-pages";
import { TIME_CLOCK_FAULT, TimeClockBoard } from "./time-clock-board";
import { backedUpList, installTimetable, TIMETABLE_ROUTES } from "./timetable-files";
import { describeWeather, PlaceFinder, startWeather } from "./weather-board";
import { weatherPage } from "./weather-page";

export const BOARDS_USE = Object.freeze([
	"battery",
	"changed",
	"clock",
	"faults",
	"identity",
	"life",
	"log",
	"mqtt",
	"network",
	"settings",
	"time",
] as const);
type Services = Using<typeof BOARDS_USE>;

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
/** 1970 began on a Thursday. */
const FIRST_WEEKDAY = 3;

const ROUTES = Object.freeze<Route<InfoBoards>[]>(
	[
		...TIMETABLE_ROUTES,
		{
			method: "GET",
			path: "/api/weather",
			handle: ({ weather }) =>
				json((weather?.reports ?? []).map((report) => ({ ...report, credit: CREDIT }))),
		},
		{
			method: "GET",
			path: "/api/places",
			handle: (boards, request) => boards.finder.answer(request),
		},
		{
			method: "GET",
			path: "/api/timeclock.csv",
			handle: (boards) => csvDownload("timeclock.csv", boards.openTimeClock().csv()),
		},
		{
			method: "GET",
			path: "/api/timeclock.gs",
			handle: () => ({
				status: 200,
				headers: { "Content-Type": "text/plain; charset=utf-8", "Content-Encoding": "gzip" },
				body: inFlash("time-clock.gz"),
			}),
		},
	],
	true,
);

const COMMANDS = Object.freeze<Command<InfoBoards>[]>(
	[{ usage: "/weather", help: "the forecasts", run: ({ weather }) => describeWeather(weather) }],
	true,
);

/** The railway, clock, weather and time-clock boards and the gauge, which any role can have. */
export class InfoBoards implements Boards, Railway {
	readonly routes = routeTable(ROUTES, this);
	readonly commands = commandTable(COMMANDS, this);
	readonly pagesChanged = new Signal();
	readonly timetable = new Timetable();
	pages: readonly Page[] = [];
	weather: Weather | undefined;
	isReadingFile = false;
	readonly #services: Services;
	readonly #roles: RoleNow;
	readonly #gauge: Gauge | undefined;
	#finder: PlaceFinder | undefined;
	#timeClock: TimeClockBoard | undefined;
	/** What the railway's clock has gained on one that had run at its present speed since the start. */
	#railwayLead = 0;
	#railwaySpeed: number;

	constructor(services: Services, roles: RoleNow) {
		const { settings, network, time, life } = services;
		this.#services = services;
		this.#roles = roles;
		this.#railwaySpeed = settings.get(RAILWAY_SETTINGS, "railway.speed");
		this.attempt("timetable", () => this.timetable.load());
		// A board that has woken for its radio alone wants no more than the timetable.
		if (life.mode === "background") return;
		const temperature = (): number | null | undefined =>
			this.weather?.report(0)?.forecast?.temperature;
		if (settings.isSet("pins.gauge1"))
			this.#gauge = this.attempt("gauge", () => new Gauge(services, roles, temperature));
		this.weather = startWeather(services);
		this.startTimeClock();
		this.setPages();
		network.changed.subscribe(this.tryAgain, this);
		time.changed.subscribe(this.tryAgain, this);
		settings.changed.subscribe(this.onSettings, this);
	}

	get isBusy(): boolean {
		return this.#timeClock?.sheet?.isBusy ?? false;
	}

	get finder(): PlaceFinder {
		this.#finder ??= new PlaceFinder(this.#services);
		return this.#finder;
	}

	status(): object {
		const { clock, sheet } = this.#timeClock ?? {};
		const gauge = this.#gauge;
		return {
			timeClock: clock?.running ?? null,
			sheet: sheet && { busy: sheet.isBusy, waiting: sheet.isWaiting },
			gauge: gauge && { value: gauge.value, degrees: gauge.degrees },
		};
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

	/** A fast clock keeps the real day of the week. */
	next(kind: "departures" | "arrivals", count: number): readonly Service[] {
		const minute = Math.floor((this.timeOfDay() ?? 0) / MINUTE);
		const local = this.#services.time.local();
		const weekday = local && (Math.floor(local / DAY) + FIRST_WEEKDAY) % 7;
		return this.attempt("timetable", () => this.timetable.next(kind, minute, count, weekday)) ?? [];
	}

	replaceTimetable(file: ReceivedFile): Generator<void, number> {
		return installTimetable(this, file);
	}

	get backedUp(): BackedUpList {
		return backedUpList(this);
	}

	store(draft: TimetableDraft): void {
		this.timetable.replace(draft);
		this.#services.faults.clear("timetable");
		this.setPages();
	}

	openTimeClock(): TimeClock {
		return this.#timeClock?.clock ?? new TimeClock([], this.#services.time);
	}

	private tryAgain(): void {
		this.weather?.soon();
		this.#timeClock?.sheet?.soon();
	}

	private onSettings(paths: readonly string[]): void {
		const touches = (start: string): boolean => paths.some((path) => path.startsWith(start));
		this.adjustRailwayClock(paths.includes("railway.start"));
		if (touches("weather.")) {
			this.weather?.close();
			this.weather = startWeather(this.#services);
		}
		if (touches("timeclock.")) this.startTimeClock();
		if (touches("tls.")) this.tryAgain();
		if (["role", "display.clock", "weather.", "timeclock."].some(touches)) this.setPages();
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

	private attempt<T>(part: string, action: () => T): T | undefined {
		try {
			return action();
		} catch (error) {
			this.#services.faults.raise(part, describeError(error));
			return undefined;
		}
	}

	private startTimeClock(): void {
		const services = this.#services;
		this.#timeClock?.sheet?.close();
		services.faults.clear(TIME_CLOCK_FAULT);
		this.#timeClock = TimeClockBoard.isWanted(services)
			? this.attempt(TIME_CLOCK_FAULT, () => new TimeClockBoard(services))
			: undefined;
	}

	private setPages(): void {
		const { settings, changed } = this.#services;
		const isStation = this.#roles.roleName === "station";
		const views = this.timetable.count > 0 ? ["departures", "detail", "arrivals"] : [];
		if (settings.get(DISPLAY_SETTINGS, "display.clock") || (isStation && views.length === 0))
			views.push("clock");
		const pages = views.map((view) => this.pageFor(view));
		for (const index of (this.weather?.reports ?? []).keys()) {
			pages.push(
				weatherPage(index === 0 ? "Weather" : `Weather ${index + 1}`, () =>
					this.weather?.report(index),
				),
			);
		}
		this.pages = this.#timeClock ? [...pages, this.#timeClock.page] : pages;
		this.pagesChanged.emit();
		changed.emit();
	}
}
