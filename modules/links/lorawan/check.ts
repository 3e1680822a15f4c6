import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { subBandCount } from "signalbox/lorawan/channels";
import { findRegion } from "signalbox/lorawan/region-list";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import { LORAWAN_SETTINGS } from "./settings";

export function checkLoRaWan(read: SettingsReader): FieldError[] {
	const errors: FieldError[] = [];
	const lorawan = read(LORAWAN_SETTINGS);
	const region = findRegion(read(REGION_SETTINGS)["lorawan.region"]);
	const subBands = region ? subBandCount(region) : 0;
	if (subBands > 0 && lorawan["lorawan.subBand"] > subBands) {
		errors.push(fieldError("lorawan.subBand", `must be from 0 to ${subBands} in ${region?.name}`));
	}
	if (lorawan["lorawan.class"] === "C" && read(POWER_SETTINGS)["power.sleep"]) {
		errors.push(fieldError("power.sleep", "cannot be on in class C, which listens all the time"));
	}
	if (lorawan["lorawan.class"] === "B" && read(POWER_SETTINGS)["power.sleep"]) {
		errors.push(
			fieldError("power.sleep", "cannot be on in class B, which must keep time with the beacon"),
		);
	}
	if (lorawan["lorawan.class"] === "B" && lorawan["lorawan.version"] === "1.0.2") {
		errors.push(fieldError("lorawan.class", "can be B only from LoRaWAN 1.0.3 on"));
	}
	return errors;
}
