import type { Wishes } from "signalbox/links/home/sensor-topics";
import type { Using } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import type { Output } from "./output";
import { REPORT_SETTINGS } from "./settings";

/** Does what the owner has asked from afar. Returns whether anything has changed. */
export function grant(
	{ settings, log }: Using<["settings", "log"]>,
	output: Output | undefined,
	wishes: Wishes,
): boolean {
	const before = settings.get(REPORT_SETTINGS, "sensor.interval");
	const switches = wishes.output !== undefined && output?.isOn === !wishes.output;
	if (switches) output.set(!output.isOn);
	try {
		if (wishes.interval !== undefined && wishes.interval !== before) {
			const [error] = settings.patch({ "sensor.interval": wishes.interval });
			if (error) throw new Error(error.message);
		}
	} catch (error) {
		log.warn(`The interval stays: ${describeError(error)}`);
	}
	return switches || settings.get(REPORT_SETTINGS, "sensor.interval") !== before;
}
