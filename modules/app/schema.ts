import {
	RAILWAY_SETTINGS,
	TIME_CLOCK_SETTINGS,
	WEATHER_SETTINGS,
} from "signalbox/info/info-settings";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "signalbox/links/lorawan/settings";
import { METER_LINK_SETTINGS } from "signalbox/links/meter/settings";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import { WIFI_SETTINGS } from "signalbox/net/wifi-settings";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import { CHAT_SETTINGS, MESH_SETTINGS } from "signalbox/roles/mesh/settings";
import { METER_SENDER_SETTINGS } from "signalbox/roles/meter/settings";
import { PAIRING_SETTINGS } from "signalbox/roles/receiver/settings";
import { SENSOR_SETTINGS } from "signalbox/roles/sensor/settings";
import { STATION_ID_SETTINGS, TUNING_SETTINGS } from "signalbox/roles/terminal/settings";
import { TRACKER_SETTINGS } from "signalbox/roles/tracker/settings";
import type { Section } from "signalbox/settings/settings";
import { DISPLAY_SETTINGS, PANEL_SETTINGS } from "signalbox/ui/display-settings";
import { ROLE_SETTINGS } from "./role-list";
import { SYSTEM_SETTINGS, TIME_SETTINGS } from "./system-settings";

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
