import { REGION_SETTINGS } from "signalbox/links/region-settings";
import type { LoRaWanOptions } from "signalbox/lorawan/options";
import { findRegion } from "signalbox/lorawan/region-list";
import type { Radio } from "signalbox/radio/radio";
import { keysFrom } from "./keys";
import { regionForVersion } from "./region";
import type { LinkServices } from "./services";
import { LORAWAN_SETTINGS, pingPeriodicityOf } from "./settings";

const JAPAN_THRESHOLD_DBM = -80;

/** The options that follow from the owner's settings, or what keeps LoRaWAN from running. */
export function deviceOptionsFrom(
	{ settings, store, clock, airtime }: LinkServices,
	radio: Radio | undefined,
): LoRaWanOptions | string {
	const values = settings.of(LORAWAN_SETTINGS);
	const region = findRegion(settings.get(REGION_SETTINGS, "lorawan.region"));
	const keys = keysFrom(values);
	if (!radio) return "No radio";
	if (!region) return "Choose a region";
	if (typeof keys === "string") return keys;
	const { "lorawan.class": deviceClass, "lorawan.dataRate": dataRate } = values;
	// An option that is left out takes no RAM.
	return {
		radio,
		store,
		clock,
		airtime,
		region: regionForVersion(region, values["lorawan.version"]),
		keys,
		subBand: values["lorawan.subBand"],
		...(deviceClass === "B" && { pingPeriodicity: pingPeriodicityOf(values) }),
		...(deviceClass === "C" && { classC: true }),
		...(dataRate !== "adr" && { dataRate: Number(dataRate) }),
		...(values["lorawan.listenFirst"] && { listenThreshold: JAPAN_THRESHOLD_DBM }),
	};
}
