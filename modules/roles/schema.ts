import {
	RAILWAY_SETTINGS,
	TIME_CLOCK_SETTINGS,
	WEATHER_SETTINGS,
} from "signalbox/info/info-settings";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import { WIFI_SETTINGS } from "signalbox/net/wifi-settings";
import type { Section } from "signalbox/settings/settings";
import { DISPLAY_SETTINGS, PANEL_SETTINGS } from "signalbox/ui/display-settings";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "./lorawan-settings";
import { CHAT_SETTINGS, MESH_SETTINGS } from "./mesh-settings";
import { METER_LINK_SETTINGS, METER_SENDER_SETTINGS, PAIRING_SETTINGS } from "./meter-settings";
import { REGION_SETTINGS } from "./region-settings";
import { ROLE_SETTINGS } from "./role-list";
import { SENSOR_SETTINGS } from "./sensor";
import { POWER_SETTINGS, SYSTEM_SETTINGS, TIME_SETTINGS, WIRING_SETTINGS } from "./system-settings";
import { STATION_ID_SETTINGS, TUNING_SETTINGS } from "./terminal-settings";
import { TRACKER_SETTINGS } from "./tracker";

/** Every setting, in the order of the web page and the docs. */
export const SCHEMA: readonly Section[] = Object.freeze([
	ROLE_SETTINGS,
	REGION_SETTINGS,
	LORAWAN_SETTINGS,
	UPLINK_SETTINGS,
	SENSOR_SETTINGS,
	TRACKER_SETTINGS,
	POWER_SETTINGS,
	CHAT_SETTINGS,
	MESH_SETTINGS,
	TUNING_SETTINGS,
	STATION_ID_SETTINGS,
	METER_SENDER_SETTINGS,
	METER_LINK_SETTINGS,
	PAIRING_SETTINGS,
	WIFI_SETTINGS,
	MQTT_SETTINGS,
	TIME_SETTINGS,
	DISPLAY_SETTINGS,
	RAILWAY_SETTINGS,
	WEATHER_SETTINGS,
	TIME_CLOCK_SETTINGS,
	PANEL_SETTINGS,
	SYSTEM_SETTINGS,
	WIRING_SETTINGS,
]);
