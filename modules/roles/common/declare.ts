import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import type { DeclaredRole, ServiceName } from "signalbox/roles/role";
import { WIRING_SETTINGS } from "./wiring";

/** In the order of the manifest. It is frozen once the application has been preloaded too. */
export const DECLARED_ROLES: DeclaredRole[] = [];

/**
 * Adds a role to the firmware. A role's manifest preloads the module that calls this, so it runs when
 * the image is linked, and the list stays in flash.
 */
export function declareRole<Used extends ServiceName>(role: DeclaredRole<Used>): void {
	if (findRole(role.name)) throw new Error(`two roles are called "${role.name}"`);
	const asked = [role, ...(role.goals ?? [])].flatMap(({ setUp }) => setUp);
	const sections = [...role.settings, MQTT_SETTINGS, WIRING_SETTINGS];
	const unknown = asked.find((path) => !sections.some(({ fields }) => path in fields));
	if (unknown)
		throw new Error(
			`the set-up of "${role.name}" asks for ${unknown}, which is not among its settings`,
		);
	DECLARED_ROLES.push(Object.freeze(role, true));
}

export function findRole(name: string): DeclaredRole | undefined {
	return DECLARED_ROLES.find((role) => role.name === name);
}
