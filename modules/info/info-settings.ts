import { choiceField, integerField, textField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { parsePlaces } from "./forecast";
import { parseJobs } from "./time-clock";

const MAX_JOBS = 12;

export const RAILWAY_SETTINGS = defineSection({
	title: "Railway clock",
	view: "display",
	fields: {
		"railway.speed": integerField({
			label: "Clock speed",
			help: "1 is real time. A model railway's fast clock runs this many times as fast.",
			min: 1,
			max: 60,
			initial: 1,
		}),
		"railway.start": textField({
			label: "Start at",
			help: "The time, such as 06:00, from which the clock runs after each start. Empty follows the real one.",
			maxBytes: 5,
			check: (text) =>
				/^(?:(?:[01]?\d|2[0-3]):[0-5]\d)?$/.test(text)
					? undefined
					: "must be a time, such as 06:00",
		}),
	},
});

export const WEATHER_SETTINGS = defineSection({
	title: "Weather",
	view: "display",
	fields: {
		"weather.places": textField({
			label: "Places",
			help: "Up to three lines such as “Oslo, 59.91, 10.75”. The data is Open-Meteo.com's (CC BY 4.0).",
			maxBytes: 180,
			multiline: true,
			check(text) {
				const places = parsePlaces(text);
				return typeof places === "string" ? places : undefined;
			},
		}),
		"weather.units": choiceField({
			label: "Units",
			help: "",
			choices: ["metric", "imperial"],
			initial: "metric",
		}),
		"weather.server": textField({
			label: "Weather server",
			help: "For your own copy of Open-Meteo: a host, with a port after a colon.",
			maxBytes: 64,
			initial: "api.open-meteo.com",
			place: "advanced",
			check: (text) =>
				/^[\w.-]+(?::\d{1,5})?$/.test(text) ? undefined : "must be a host, without :// or a path",
		}),
	},
});

export const TIME_CLOCK_SETTINGS = defineSection({
	title: "Time clock",
	view: "display",
	fields: {
		"timeclock.jobs": textField({
			label: "Jobs",
			help: "One to a line. On the board, a short press chooses and a long one starts or stops.",
			maxBytes: 240,
			multiline: true,
			check: (text) =>
				parseJobs(text).length > MAX_JOBS ? `may name ${MAX_JOBS} jobs` : undefined,
		}),
	},
});
