import type { Report } from "signalbox/info/forecast";
import type { Service } from "signalbox/info/timetable";
import type { LoRaWanStatus } from "signalbox/lorawan/options";
import type { NetworkStatus } from "signalbox/net/network";
import type { Canvas } from "signalbox/ui/canvas";
import type { Page } from "signalbox/ui/page";
import { clockPage } from "signalbox/ui/pages/clock-page";
import { loRaWanPage } from "signalbox/ui/pages/lorawan-page";
import { messagePage } from "signalbox/ui/pages/message-page";
import { receiverPage, senderPage } from "signalbox/ui/pages/meter-pages";
import { accessPointPage, networkPage } from "signalbox/ui/pages/network-page";
import { boardPage, resetPage } from "signalbox/ui/pages/notices";
import { meshPage, terminalPage } from "signalbox/ui/pages/radio-pages";
import {
	arrivalsPage,
	departuresPage,
	detailPage,
	type Railway,
} from "signalbox/ui/pages/railway-pages";
import { timeClockPage } from "signalbox/ui/pages/time-clock-page";
import { weatherPage } from "signalbox/ui/pages/weather-page";
import { rowsPage } from "signalbox/ui/rows";
import { bar, bitmap, circle, line, rectangle, sparkline } from "signalbox/ui/shapes";
import type { Indicators } from "signalbox/ui/status-bar";

export interface Scene {
	readonly name: string;
	readonly page: Page;
	readonly indicators: Indicators;
	/** How long the page has been open when its picture is taken. */
	readonly elapsed?: number;
}

function railway(): Railway {
	const names = ["Harbour", "Łódź Kaliska", "Airport", "Hillside", "North Junction", "Lakeside"];
	const services = names.map((destination, index): Service => {
		const stops = index === 2 ? [] : ["Mill Lane", "Old Town", "Canal Basin"];
		const train = { time: "", destination, platform: `${1 + (index % 3)}`, stops };
		const status = index === 2 ? "Delayed" : undefined;
		return { minute: 545 + 12 * index, train: { ...train, status, origin: names[5 - index] } };
	});
	return {
		timeOfDay: () => 542 * 60_000,
		untilNextMinute: () => undefined,
		next: (_kind, count) => services.slice(0, count),
	};
}

function weather(warning?: string): Report {
	const days = [61, 3, 71].map((code, day) => ({
		weekday: 4 + day,
		code,
		high: 4 - day,
		low: -9 - day,
	}));
	const forecast = { temperature: -3, code: 2, isDay: true, wind: "14 km/h", days };
	return { place: "Tromsø", forecast, warning };
}

function drawShapes(canvas: Canvas): void {
	const { width, height } = canvas;
	const radius = Math.min(height, width >> 2) >> 1;
	circle(canvas, radius, radius, radius - 1);
	circle(canvas, radius, radius, radius >> 2, true);
	rectangle(canvas, { left: 2 * radius + 2, top: 0, width: radius * 2, height: radius * 2 });
	line(canvas, 2 * radius + 2, 2 * radius - 1, 4 * radius, 0);
	bitmap(canvas, width - 6, 0, [" # # ", "#####", " ### ", "  #  "]);
	if (height < 30) return;
	bar(canvas, { left: 0, top: height - 7, width: width >> 1, height: 7 }, 0.6);
	const values = Array.from({ length: 30 }, (_, at) => (at * at) % 17);
	sparkline(canvas, { left: (width >> 1) + 4, top: height - 14, width: 28, height: 14 }, values);
}

function pages(): Record<string, Page> {
	const link = (status?: Partial<LoRaWanStatus>): Page =>
		loRaWanPage(() => ({ region: "EU868", obstacle: "No radio", link: status as LoRaWanStatus }));
	const joined = { devAddr: "260b0001", spreadingFactor: 7, fCntUp: 128, fCntDown: 3, rssi: -91 };
	const accessPoint = { ssid: "signalbox-a24c", address: "192.168.4.1" };
	const setUp = (station: string): Page =>
		accessPointPage(() => ({ station, accessPoint }) as NetworkStatus, "k7mq4xw2hd");
	const online = { ssid: "Workshop", address: "192.168.178.123", hostname: "signalbox-a24c" };
	const message = (text: string): Page => messagePage(() => ({ from: "LoRaWAN", text }));
	const tuning = {
		frequency: 911.25e6,
		spreadingFactor: 7,
		bandwidth: 125e3,
		codingRate: 8,
		power: 10,
	};
	const range = { sent: 20, loss: 5, marginHere: 14, marginThere: 12, rssi: -110 };
	const meter = {
		name: "House (a001)",
		watts: 2246,
		wattHours: 4_711_123,
		note: "-91 dBm, 2 min ago",
	};
	const trend = Array.from({ length: 30 }, (_, at) => (at > 20 ? 2246 : 150 + 40 * (at % 4)));
	const jobs = { jobs: ["Signals", "Track"], running: undefined, seconds: 4517, toggle() {} };
	return {
		"set-up": setUp("off"),
		"wrong-password": setUp("wrong-password"),
		address: networkPage(
			() => online as NetworkStatus,
			() => "k7mq4xw2hd",
		),
		"no-radio": link(),
		joining: link({ state: "joining", joinAttempts: 2 }),
		joined: link({ state: "joined", ...joined, snr: 7.5 }),
		message: message("Aü日😀 Привет"),
		scrolling: message("The 10:42 to Łódź is on time"),
		board: boardPage(
			() => ({ millivolts: 3960, percent: 80 }),
			() => [],
		),
		reset: resetPage(() => 7),
		mesh: meshPage(() => ({ address: "a1b2c3d4", nick: "harbour", neighbours: 1, routes: 3 })),
		terminal: terminalPage(() => ({ ...tuning, range: undefined })),
		"range-test": terminalPage(() => ({ ...tuning, range })),
		sender: senderPage(() => ({
			...meter,
			name: "Sender a001, every 10 s",
			note: "Link -91 dBm, 0 waiting",
		})),
		receiver: receiverPage(
			() => 1,
			() => ({ ...meter, trend }),
			() => 0,
		),
		departures: departuresPage(railway()),
		detail: detailPage(railway()),
		arrivals: arrivalsPage(railway()),
		clock: clockPage(() => Date.UTC(2026, 8, 23, 20, 48, 7)),
		"no-time": clockPage(() => undefined),
		weather: weatherPage("Weather", () => weather()),
		"old-weather": weatherPage("Weather", () => weather("3 h old")),
		jobs: timeClockPage(jobs),
		working: timeClockPage({ ...jobs, running: { job: "Signals", start: 1, end: 0 } }),
		shapes: rowsPage("Shapes", ({ height }) => [{ height, key: "", draw: drawShapes }]),
		"most-glyphs": rowsPage("!".repeat(20), () =>
			Array(16).fill({ text: "!".repeat(90), size: "small" }),
		),
	};
}

export function createScenes(): Scene[] {
	return Object.entries(pages()).map(([name, page]) => {
		const isNew = name === "set-up" || name === "wrong-password";
		const indicators = {
			wifiBars: isNew ? undefined : 2,
			accessPoint: isNew,
			batteryPercent: isNew ? undefined : 80,
			fault: name === "no-radio",
		};
		return { name, page, indicators, elapsed: name === "scrolling" ? 2600 : undefined };
	});
}
