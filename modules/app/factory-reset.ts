import { SESSION_RECORDS } from "signalbox/lorawan/session-store";
import { describeError } from "signalbox/system/errors";
import { Folder } from "signalbox/system/files";
import type { Core } from "./core";
import { ROLES } from "./role-list";

/**
 * Everything but the counters that must never repeat (LoRaWAN's nonces, the mesh key's counter, the
 * airtime spent). The settings go last, so a power cut on the way leaves a board that is plainly not reset.
 */
const ERASED = Object.freeze([
	...SESSION_RECORDS,
	...ROLES.flatMap(({ records }) => records ?? []),
	"settings.unread",
	"settings",
]);

export function factoryReset({ roles, store, life, auth, log }: Core): void {
	roles.stop();
	try {
		Folder.deleteAll();
	} catch (error) {
		log.error(`The files could not be erased: ${describeError(error)}`);
	}
	auth.logEveryoneOut();
	life.retained.clear();
	life.restart();
	for (const key of ERASED) if (store.read(key) !== undefined) store.delete(key);
}
