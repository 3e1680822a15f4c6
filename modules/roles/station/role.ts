import { idleRole } from "signalbox/roles/common/idle-role";
import type { Role } from "signalbox/roles/role";

/** The information boards alone. The radio sleeps. */
export const STATION: Role = Object.freeze<Role>(
	{ name: "station", restartsOn: [], start: () => idleRole() },
	true,
);
