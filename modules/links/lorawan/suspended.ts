// What a link hands to the next one: over a deep sleep, or when an edit of the settings restarts its role.

import { fingerprint } from "signalbox/lorawan/activation";
import type { SuspendedDevice } from "signalbox/lorawan/device";
import type { SuspendedFleet } from "./fleet";
import { keysFrom } from "./keys";
import type { LinkServices } from "./services";
import { LORAWAN_SETTINGS } from "./settings";
import type { Silence } from "./silence";

/** Plain JSON. Times are the clock's. */
export interface SuspendedLink {
	readonly device: SuspendedDevice;
	readonly reportAt: number;
	readonly askedTimeAt: number;
	readonly silence?: Silence;
	readonly lastLength?: number;
	readonly fleet?: SuspendedFleet;
	/** After an edit: the next link must start at once, or the clock may have started anew. */
	readonly closedAt?: number;
}

const KEY = "lorawan";
const LONGEST_HANDOVER_MS = 1000;

export function keepOverSleep({ life }: LinkServices, link: SuspendedLink): void {
	life.retained.set(KEY, link);
}

/** The first report after an edit goes out at once. With other keys, nothing is kept. */
export function keepOverEdit({ life, settings, clock }: LinkServices, link: SuspendedLink): void {
	const keys = keysFrom(settings.of(LORAWAN_SETTINGS));
	if (life.restarting || typeof keys === "string") return;
	if (link.device.owner.endsWith(fingerprint({ keys })))
		life.retained.set(KEY, { ...link, reportAt: 0, closedAt: clock.now() });
}

export function takeSuspended({ life, clock }: LinkServices): SuspendedLink | undefined {
	const link = life.retained.take<SuspendedLink>(KEY);
	const age = link?.closedAt === undefined ? 0 : clock.now() - link.closedAt;
	return age >= 0 && age < LONGEST_HANDOVER_MS ? link : undefined;
}
