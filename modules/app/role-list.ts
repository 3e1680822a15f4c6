import { DECLARED_ROLES } from "signalbox/roles/common/declare";
import type { DeclaredRole, RoleDescription } from "signalbox/roles/role";
import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

/** Each line of manifest.json that names a role's folder has put one here. The first is a new board's. */
export const ROLES: readonly DeclaredRole[] = Object.freeze(DECLARED_ROLES);

export const BOARDS = ROLES.find(({ boards }) => boards)?.boards;

export const ROLE_DESCRIPTIONS: readonly RoleDescription[] = Object.freeze(
	ROLES.map(
		({ name, title, summary, setUp, goals, hasNoRadio, isFormerName, onlyWhile, messages }) => ({
			name,
			title,
			summary,
			setUp,
			goals,
			hasNoRadio,
			isFormerName,
			onlyWhile,
			messages,
		}),
	),
	true,
);

export const ROLE_SETTINGS = defineSection({
	title: "Role",
	fields: {
		role: choiceField({
			label: "Role",
			help: "What the board does.",
			choices: ROLES.map((role) => role.name),
			initial: ROLES[0].name,
		}),
	},
});
