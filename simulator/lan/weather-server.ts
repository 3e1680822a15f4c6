import type { Lan } from "./lan";

const DAY = 86_400_000;
const CODES = [0, 2, 3, 45, 61, 71, 80, 95];

/** An invented forecast in the shape of Open-Meteo's, with only the fields that were asked for. */
export function inventForecast(query: URLSearchParams, now: number): object {
	const latitude = Number(query.get("latitude"));
	const seed = Math.floor(Math.abs(latitude));
	const degrees = (celsius: number): number =>
		query.get("temperature_unit") === "fahrenheit" ? 1.8 * celsius + 32 : celsius;
	const mean = 34 - Math.abs(latitude) / 2;
	const days = Array.from({ length: Number(query.get("forecast_days") ?? 7) }, (_, day) => day);
	const current: Record<string, number> = {
		temperature_2m: degrees(mean),
		weather_code: CODES[seed % CODES.length],
		wind_speed_10m: 5 + (seed % 20),
		is_day: 1,
	};
	const daily: Record<string, unknown[]> = {
		time: days.map((day) => new Date(now + day * DAY).toISOString().slice(0, 10)),
		weather_code: days.map((day) => CODES[(seed + 3 * day) % CODES.length]),
		temperature_2m_max: days.map((day) => degrees(mean + 3 + day)),
		temperature_2m_min: days.map((day) => degrees(mean - 5 + day)),
	};
	const pick = (all: Record<string, unknown>, names: string): object =>
		Object.fromEntries(names.split(",").map((name) => [name, all[name]]));
	return {
		latitude,
		current: pick(current, query.get("current") ?? ""),
		daily: pick(daily, `time,${query.get("daily")}`),
	};
}

/** Answers in Open-Meteo's place. */
export function serveWeather(lan: Lan): void {
	lan.serve("api.open-meteo.com", 80, (caller) => {
		let request = "";
		return {
			onData(bytes) {
				request += bytes;
				if (!request.endsWith("\r\n\r\n")) return true;
				const query = new URLSearchParams(/\?(\S*)/.exec(request)?.[1]);
				const body = JSON.stringify(inventForecast(query, lan.unixTime));
				caller.send(Buffer.from(`HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n${body}`));
				caller.end();
				return true;
			},
			onClose() {},
		};
	});
}
