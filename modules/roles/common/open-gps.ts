import type { Using } from "signalbox/roles/role";
import { NO_PIN } from "signalbox/settings/fields";
import { Gps } from "signalbox/system/gps";
import { WIRING_SETTINGS } from "./wiring";

export const GPS_USES = Object.freeze(["board", "clock", "settings", "supply", "time"] as const);

const TIME_MAX_AGE_MS = 12 * 3_600_000;

/** The wired or built-in receiver, if there is one. Closing it also switches it off. */
export function openGps({
	board,
	settings,
	clock,
	time,
	supply,
}: Using<typeof GPS_USES>): Pick<Gps, "position" | "close"> | undefined {
	const wired = settings.get(WIRING_SETTINGS, "pins.serial");
	const pin = wired === NO_PIN ? board.gpsPin : wired;
	if (pin === undefined) return undefined;
	supply?.powerGps(true);
	const gps = new Gps(
		board.io.Serial,
		pin,
		clock,
		(now) => time.age > TIME_MAX_AGE_MS && time.set(now, "gps"),
	);
	return {
		get position() {
			return gps.position;
		},
		close() {
			gps.close();
			supply?.powerGps(false);
		},
	};
}
