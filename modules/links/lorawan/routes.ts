import type { LoRaWanDevice } from "signalbox/lorawan/device";
import type { DONE, Route } from "signalbox/web/http";

interface Link {
	act(action: (device: LoRaWanDevice) => void): typeof DONE;
	checkLink(): typeof DONE;
	reportNow(): void;
}

export const LORAWAN_ROUTES = Object.freeze<Route<Link>[]>(
	[
		{
			method: "POST",
			path: "/api/lorawan/join",
			handle: (link) => link.act((device) => device.joinAgain()),
		},
		{ method: "POST", path: "/api/lorawan/reset", handle: resetSession },
		{ method: "POST", path: "/api/lorawan/check", handle: (link) => link.checkLink() },
	],
	true,
);

function resetSession(link: Link): typeof DONE {
	return link.act((device) => {
		device.resetSession();
		link.reportNow();
	});
}
