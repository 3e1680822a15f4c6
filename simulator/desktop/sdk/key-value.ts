import type { Store } from "signalbox/system/store";
import { hardware } from "simulator/desktop/hardware";

function open({ path }: { path: string }): Store {
	return hardware().openStore(path);
}

export default Object.freeze({ open });
