import type { Service, Train } from "signalbox/info/timetable";
import { clockText } from "signalbox/info/train-reader";
import type { Box } from "signalbox/ui/canvas";
import type { Page } from "signalbox/ui/page";
import { type Row, rowsPage, type TextRow } from "signalbox/ui/rows";

export interface Railway {
	/** Milliseconds since midnight, on the real or the fast clock; undefined while unknown. */
	timeOfDay(): number | undefined;
	/** Real milliseconds until that clock's next minute. */
	untilNextMinute(): number | undefined;
	next(kind: "departures" | "arrivals", count: number): readonly Service[];
}

const LINE_HEIGHT = 8;
const MINUTE = 60_000;
const WIDE = 96;

export function departuresPage(railway: Railway): Page {
	return board("Departures", railway, (box, lines) =>
		railway
			.next("departures", lines)
			.map((service) => summary(service, service.train.destination, box)),
	);
}

export function arrivalsPage(railway: Railway): Page {
	return board("Arrivals", railway, (box, lines) =>
		railway
			.next("arrivals", lines)
			.map((service) => summary(service, service.train.origin ?? "", box)),
	);
}

export function detailPage(railway: Railway): Page {
	return board("Next trains", railway, (box, lines) =>
		railway
			.next("departures", Math.min(3, Math.max(1, lines >> 1)))
			.flatMap((service): TextRow[] => {
				const { destination, stops } = service.train;
				const calls =
					stops.length > 0 ? `Calling at ${listed([...stops, destination])}` : "Non-stop";
				return [summary(service, destination, box), { text: calls, size: "small", motion: "loop" }];
			}),
	);
}

function board(
	title: string,
	railway: Railway,
	trains: (box: Box, lines: number) => TextRow[],
): Page {
	return rowsPage(
		title,
		(box): Row[] => {
			const time = railway.timeOfDay();
			if (time === undefined) return [{ text: title, size: "bold" }, "Time not known yet"];
			const lines = Math.floor(box.height / LINE_HEIGHT);
			const isTall = lines >= 7;
			const clock = clockText(Math.floor(time / MINUTE));
			// A heading of two pages keeps the lines below it on the panel's pages.
			const heading: Row = isTall
				? headingFigure(title, clock)
				: { text: title, right: box.width < WIDE ? "" : clock, size: "small" };
			const rows = trains(box, Math.max(2, lines - (isTall ? 2 : 1)));
			return [heading, ...(rows.length > 0 ? rows : ["No trains"])];
		},
		{ fullScreen: true, changesIn: () => railway.untilNextMinute() },
	);
}

function headingFigure(title: string, clock: string): Row {
	return {
		height: 2 * LINE_HEIGHT,
		key: clock,
		draw(canvas, fonts) {
			canvas.write(title, fonts.text, 0, 2);
			canvas.write(clock, fonts.bold, canvas.width, 0, "right");
			canvas.fill(0, 13, canvas.width, 1);
		},
	};
}

function summary({ minute, train }: Service, place: string, { width, height }: Box): TextRow {
	const left = clockText(minute);
	const status = statusOf(train);
	if (width >= WIDE && height > LINE_HEIGHT) {
		return {
			left,
			text: place,
			right: `${train.platform.slice(0, 4)} ${status.slice(0, 9)}`,
			size: "small",
		};
	}
	const platform = train.platform && `, platform ${train.platform}`;
	return { left, text: `${place}${platform}, ${status}`, size: "small" };
}

function statusOf({ status }: Train): string {
	return status ?? "On time";
}

function listed(names: readonly string[]): string {
	const unique = names.at(-1) === names.at(-2) ? names.slice(0, -1) : names;
	return unique.length === 1
		? `${unique[0]} only`
		: `${unique.slice(0, -1).join(", ")} and ${unique.at(-1)}`;
}
