const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

const minutesBehind = (time: number): number => new Date(time).getTimezoneOffset();

function clock(minutes: number): string {
	const size = Math.abs(minutes);
	const rest = size % 60 ? `:${`${size % 60}`.padStart(2, "0")}` : "";
	return `${minutes < 0 ? "-" : ""}${Math.floor(size / 60)}${rest}`;
}

/** The rule for a change at this instant, in the local time that held before it. */
function rule(instant: number): string {
	const local = new Date(instant - minutesBehind(instant - 1) * MINUTE);
	const month = local.getUTCMonth();
	const isLast = new Date(local.getTime() + 7 * DAY).getUTCMonth() !== month;
	const week = isLast ? 5 : Math.ceil(local.getUTCDate() / 7);
	return `,M${month + 1}.${week}.${local.getUTCDay()}/${clock((local.getTime() % DAY) / MINUTE)}`;
}

/** The browser's time zone in POSIX form, from its changes this year. */
export function browserTimeZone(): string {
	const start = Date.UTC(new Date().getFullYear(), 0);
	const changes: number[] = [];
	for (let time = start; time < start + 365 * DAY; time += 30 * MINUTE) {
		if (minutesBehind(time) !== minutesBehind(time - 1)) changes.push(time);
	}
	if (changes.length !== 2) return `STD${clock(minutesBehind(Date.now()))}`;
	const [summer, winter] = changes.sort((a, b) => minutesBehind(a) - minutesBehind(b));
	const offsets = `STD${clock(minutesBehind(winter))}DST${clock(minutesBehind(summer))}`;
	return offsets + rule(summer) + rule(winter);
}
