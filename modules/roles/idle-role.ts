import { notRunning } from "signalbox/ui/pages/notices";
import { rowsPage } from "signalbox/ui/rows";
import type { Role, RunningRole } from "./role";

/** Stands in for a role that cannot run, and says why. Without a reason, it shows nothing. */
export function idleRole(title = "", obstacle?: string): RunningRole {
	return {
		pages: obstacle ? [rowsPage(title, () => notRunning(obstacle))] : [],
		status: () => ({}),
		diagnosis: () => obstacle && `${title} is not running. ${obstacle}.`,
		close() {},
	};
}

/** The information boards alone. The radio sleeps. */
export const STATION: Role = Object.freeze<Role>(
	{ name: "station", restartsOn: [], start: () => idleRole() },
	true,
);
