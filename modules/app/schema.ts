import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import { TRUST_SETTINGS } from "signalbox/net/trust";
import { WIFI_SETTINGS } from "signalbox/net/wifi-settings";
import { CARD_SETTINGS } from "signalbox/roles/common/card-settings";
import { WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import { indexFields } from "signalbox/settings/field-index";
import type { Section } from "signalbox/settings/settings";
import { whileLinking } from "signalbox/system/linking";
import { DISPLAY_SETTINGS, PANEL_SETTINGS } from "signalbox/ui/display-settings";
import { deflateSchema } from "signalbox/web/schema-answer";
import { BOARDS, ROLE_DESCRIPTIONS, ROLE_SETTINGS, ROLES } from "./role-list";
import { SYSTEM_SETTINGS, TIME_SETTINGS } from "./system-settings";

/** Each section once, in an order that keeps every role's own, and with the roles that have it. */
function roleSections(): Section[] {
	const sections: Section[] = [];
	for (const { settings } of ROLES) {
		let place = sections.length;
		for (const section of settings.toReversed()) {
			if (sections.includes(section)) place = sections.indexOf(section);
			else sections.splice(place, 0, section);
		}
	}
	return sections.map((section) => {
		const owners = ROLES.filter(({ settings }) => settings.includes(section));
		return { ...section, roles: owners.map(({ name }) => name) };
	});
}

/** Every setting, in the order of the web page and the docs. */
export const SCHEMA: readonly Section[] = Object.freeze(
	[
		ROLE_SETTINGS,
		REGION_SETTINGS,
		...roleSections(),
		WIFI_SETTINGS,
		MQTT_SETTINGS,
		TRUST_SETTINGS,
		TIME_SETTINGS,
		DISPLAY_SETTINGS,
		...(BOARDS?.settings ?? []),
		PANEL_SETTINGS,
		SYSTEM_SETTINGS,
		CARD_SETTINGS,
		WIRING_SETTINGS,
	],
	true,
);

export const SCHEMA_INDEX = indexFields(SCHEMA);
export const DEFLATED_SCHEMA = whileLinking(() => deflateSchema(SCHEMA, ROLE_DESCRIPTIONS));
