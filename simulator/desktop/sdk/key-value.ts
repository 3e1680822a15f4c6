import type { Store } from "signalbox/system/store";
import { flash } from "simulator/desktop/flash";

export default {
	open: ({ path }: { path: string }): Store => ({
		read: (key) => flash.read(path, key),
		write: (key, value) => flash.write(path, key, value),
		delete: (key) => flash.delete(path, key),
	}),
};
