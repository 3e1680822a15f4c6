import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { checkLoRaWan } from "./check";
import { LORAWAN_SETTINGS } from "./settings";

/** What the declarations of all roles with a `LoRaWanLink` have in common. */
export const ON_LORAWAN = Object.freeze(
	{
		setUp: ["lorawan.subBand", "lorawan.devEui", "lorawan.joinEui", "lorawan.appKey"],
		messages: { hint: "It is sent as an uplink on port 3." },
		restartsOn: [REGION_SETTINGS, LORAWAN_SETTINGS],
		checks: [checkLoRaWan],
	},
	true,
);
