import type { Services } from "signalbox/roles/role";
import type { HomeDevice } from "./entity";

/** The board itself, as Home Assistant lists it. */
export function boardDevice({
	identity,
	network,
	board,
	mqtt,
}: Pick<Services, "identity" | "network" | "board" | "mqtt">): HomeDevice {
	return {
		id: identity.name,
		name: network.status.hostname,
		model: board.model,
		availability: [`${mqtt.base}/availability`],
	};
}
