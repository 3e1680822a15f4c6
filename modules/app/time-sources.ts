import { TimeSync } from "signalbox/net/time-sync";
import type { Services } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { readClockChip, setClockChip } from "signalbox/system/clock-chip";
import { TIME_SETTINGS } from "./system-settings";

/** The chip drifts far less than the processor's clock. */
const READ_CHIP_MS = 12 * 3_600_000;
const FAULT = "clock";

/** NTP, and a DS3231 that is read at the start and set whenever the time is. */
export function startTimeSources({ network, time, log, settings, board, faults }: Services): void {
	const ntp = new TimeSync(network, time, log, () => settings.get(TIME_SETTINGS, "time.server"));
	const again = new Alarm(useChip);

	function useChip(): void {
		if (!settings.get(TIME_SETTINGS, "time.rtc")) {
			faults.clear(FAULT);
			return;
		}
		again.set(READ_CHIP_MS);
		try {
			const now = time.now();
			if (now && time.fix?.source !== "rtc" && time.age < READ_CHIP_MS)
				setClockChip(board, now + 500);
			else time.set(readClockChip(board) ?? 0, "rtc");
			faults.clear(FAULT);
		} catch {
			faults.raise(FAULT, "no DS3231 answers on I²C at address 0x68");
		}
	}

	time.changed.subscribe(() => {
		if (time.fix?.source !== "rtc") useChip();
	});
	settings.watch(TIME_SETTINGS, () => {
		ntp.soon();
		useChip();
	});
	useChip();
}
