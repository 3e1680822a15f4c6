import type { RunningRole } from "signalbox/roles/role";
import { notRunning } from "signalbox/ui/pages/notices";
import { rowsPage } from "signalbox/ui/rows";

/** Stands in for a role that cannot run, and says why. Without a reason, it shows nothing. */
export function idleRole(title = "", obstacle?: string): RunningRole {
	return {
		isIdle: true,
		pages: obstacle ? [rowsPage(title, () => notRunning(obstacle))] : [],
		status: () => ({}),
		diagnosis: () => obstacle && `${title} is not running. ${obstacle}.`,
		close() {},
	};
}
