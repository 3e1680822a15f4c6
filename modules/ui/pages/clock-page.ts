import { formatTime } from "signalbox/system/wall-clock";
import type { Page } from "signalbox/ui/page";
import { type Row, rowsPage } from "signalbox/ui/rows";

export const WEEKDAYS = Object.freeze(["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]);
// biome-ignore format: a table
const MONTHS = Object.freeze(["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]);

/** `localTime` is as WallClock gives it. */
export function clockPage(localTime: () => number | undefined): Page {
	return rowsPage(
		"Clock",
		({ width, height }): Row[] => {
			const time = localTime();
			if (time === undefined) {
				return [
					{ text: "--:--", size: "large", align: "centre" },
					{ text: "Time not known yet", size: "small", align: "centre" },
				];
			}
			const date = new Date(time);
			const clock = formatTime(time).slice(11);
			if (height <= 8)
				return [{ text: width < 48 ? clock.slice(0, 5) : clock, size: "small", align: "centre" }];
			const day = `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
			// The seconds are small: a large digit would cost three pages on the bus each time.
			const seconds: Row = { text: "", left: day, right: clock.slice(5), size: "small" };
			const year: Row = { text: `${day} ${date.getUTCFullYear()}`, align: "centre" };
			const big: Row = { text: clock.slice(0, 5), size: "large", align: "centre" };
			if (height < 48) return [big, seconds];
			return [
				big,
				{ text: clock.slice(6), align: "centre" },
				width < 96 ? { text: day, align: "centre" } : year,
			];
		},
		{
			changesIn() {
				const time = localTime();
				return time === undefined ? undefined : 1000 - (time % 1000);
			},
			fullScreen: true,
		},
	);
}
