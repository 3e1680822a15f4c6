import type { Using } from "signalbox/roles/role";
import { NO_PIN } from "signalbox/settings/fields";
import { Gps } from "signalbox/system/gps";
import type { WallClock } from "signalbox/system/wall-clock";
import { WIRING_SETTINGS } from "./wiring";

export const GPS_USES = Object.freeze(["board", "clock", "settings", "supply", "time"] as const);

const TIME_MAX_AGE_MS = 12 * 3_600_000;
const TOLERANCE_MS = 5000;

/** The wired or built-in receiver, if there is one. Closing it also switches it off. */
export function openGps({
	board,
	settings,
	clock,
	time,
	supply,
}: Using<typeof GPS_USES>): Pick<Gps, "position" | "diagnosis" | "close"> | undefined {
	const wired = settings.get(WIRING_SETTINGS, "pins.serial");
	const pin = wired === NO_PIN ? board.gpsPin : wired;
	if (pin === undefined) return undefined;
	supply?.powerGps(true);
	const gps = new Gps(
		board.io.Serial,
		pin,
		clock,
		(now) => needsSetting(time, now) && time.set(now, "gps"),
		wired === NO_PIN ? board.gpsCommandPin : undefined,
	);
	return {
		get position() {
			return gps.position;
		},
		get diagnosis() {
			return gps.diagnosis;
		},
		close() {
			gps.close();
			supply?.powerGps(false);
		},
	};
}

/** A receiver's first date may be wrong, and may have reached the clock chip. A later one mends both. */
function needsSetting(time: WallClock, told: number): boolean {
	if (time.age > TIME_MAX_AGE_MS) return true;
	const source = time.fix?.source;
	return (
		(source === "gps" || source === "rtc") && Math.abs(told - (time.now() ?? 0)) > TOLERANCE_MS
	);
}
