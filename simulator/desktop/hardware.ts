import Modules from "modules";
import type { Hardware } from "./bench";

/** The stand-ins are preloaded with the firmware, and the chip models can only start afterwards. */
export function hardware(): Hardware {
	return Modules.importNow("simulator/desktop/bench") as Hardware;
}
