import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import type { Role } from "./role";
import { SENSOR } from "./sensor";

export const ROLES: readonly Role[] = Object.freeze([SENSOR]);

export const ROLE_SETTINGS = defineSection({
	title: "Role",
	fields: {
		role: choiceField({
			label: "Role",
			help: "What the board does.",
			choices: ROLES.map((role) => role.name),
			initial: SENSOR.name,
		}),
	},
});
