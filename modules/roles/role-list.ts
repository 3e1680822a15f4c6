import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { STATION } from "./idle-role";
import { MESH } from "./mesh";
import { METER_BY_JUMPER, METER_RECEIVER, METER_SENDER } from "./meter";
import type { Role } from "./role";
import { SENSOR } from "./sensor";
import { TERMINAL } from "./terminal";
import { TRACKER } from "./tracker";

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
