import { METER_BY_JUMPER, METER_RECEIVER, METER_SENDER } from "signalbox/roles/jumper/role";
import { MESH } from "signalbox/roles/mesh/mesh";
import type { Role } from "signalbox/roles/role";
import { SENSOR } from "signalbox/roles/sensor/reporter";
import { STATION } from "signalbox/roles/station/role";
import { TERMINAL } from "signalbox/roles/terminal/terminal";
import { TRACKER } from "signalbox/roles/tracker/reporter";
import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const ROLES: readonly Role[] = Object.freeze([
	SENSOR,
	TRACKER,
	MESH,
	TERMINAL,
	METER_SENDER,
	METER_RECEIVER,
	METER_BY_JUMPER,
	STATION,
]);

export const ROLE_SETTINGS = defineSection({
	title: "Role",
	fields: {
		role: choiceField({
			label: "Role",
			help: "What the board does. “meter” is sender or receiver by a jumper, and “station” an information board alone.",
			choices: ROLES.map((role) => role.name),
			initial: SENSOR.name,
		}),
	},
});
