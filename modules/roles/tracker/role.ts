import { LORAWAN_USES, LoRaWanLink } from "signalbox/links/lorawan/link";
import { ON_LORAWAN } from "signalbox/links/lorawan/role";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "signalbox/links/lorawan/settings";
import { declareRole } from "signalbox/roles/common/declare";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { TRACKER_USES, TrackerReporter } from "./reporter";
import { TRACKER_SETTINGS } from "./settings";

declareRole({
	...ON_LORAWAN,
	name: "tracker",
	title: "LoRaWAN tracker",
	summary: "Reports the Wi-Fi networks nearby, and a GPS fix, to a LoRaWAN network.",
	settings: [LORAWAN_SETTINGS, UPLINK_SETTINGS, TRACKER_SETTINGS, POWER_SETTINGS],
	uses: [...LORAWAN_USES, ...TRACKER_USES],
	start(services, radio) {
		let link: LoRaWanLink | undefined;
		const reporter = new TrackerReporter(services, () => link?.reportNow());
		try {
			link = new LoRaWanLink(services, radio, reporter);
			return link;
		} catch (error) {
			reporter.close();
			throw error;
		}
	},
});
