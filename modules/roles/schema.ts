import { WIFI_SETTINGS } from "signalbox/net/wifi-settings";
import type { Section } from "signalbox/settings/settings";
import { DISPLAY_SETTINGS } from "signalbox/ui/display-settings";
import { LORAWAN_SETTINGS } from "./lorawan-settings";
import { ROLE_SETTINGS } from "./role-list";
import { SENSOR_SETTINGS } from "./sensor";

/** Every setting, in the order of the web page and the docs. */
export const SCHEMA: readonly Section[] = Object.freeze([
	ROLE_SETTINGS,
	LORAWAN_SETTINGS,
	SENSOR_SETTINGS,
	WIFI_SETTINGS,
	DISPLAY_SETTINGS,
]);
