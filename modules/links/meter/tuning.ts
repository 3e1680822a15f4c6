import { hertz, type PeerTuning, peerTuning } from "signalbox/links/peer-link";
import type { Radio } from "signalbox/radio/radio";
import type { Services } from "signalbox/roles/role";
import { METER_LINK_SETTINGS } from "./settings";

/** Both ends of a meter link are tuned alike. A text says why nothing may be sent. */
export function meterTuning(
	services: Pick<Services, "settings">,
	radio: Radio | undefined,
): PeerTuning | string {
	const values = services.settings.of(METER_LINK_SETTINGS);
	return peerTuning(services, radio, {
		frequency: values["meter.frequency"],
		spreadingFactor: values["meter.spreadingFactor"],
		bandwidth: hertz(values["meter.bandwidth"]),
		power: values["meter.power"],
	});
}
