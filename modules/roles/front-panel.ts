import type { PagedScreen } from "signalbox/display/paged-screen";
import { SSD1306 } from "signalbox/display/ssd1306";
import { Button } from "signalbox/system/button";
import { describeError } from "signalbox/system/errors";
import { Carousel } from "signalbox/ui/carousel";
import { messagePage } from "signalbox/ui/pages/message-page";
import { networkPage } from "signalbox/ui/pages/network-page";
import type { Indicators } from "signalbox/ui/status-bar";
import type { Services } from "./role";
import type { RoleRunner } from "./role-runner";

/** The OLED and the button. */
export function startFrontPanel(services: Services, roles: RoleRunner): void {
	const { board, clock, network, identity, inbox, changed } = services;
	const screen = openScreen(services);
	if (!screen) return;

	const carousel = new Carousel({ screen, clock, indicators: () => indicators(services) });
	const addresses = networkPage(() => network.status, identity.password);
	const messages = messagePage(inbox);
	const setPages = (): void => carousel.setPages([...roles.running.pages, addresses, messages]);
	setPages();

	// Until the board is on a network, the way to reach it matters most.
	let accessPointWasOpen = false;
	const showAccessPoint = (): void => {
		const open = network.status.accessPoint !== null;
		if (open && !accessPointWasOpen) carousel.show(addresses);
		accessPointWasOpen = open;
	};
	showAccessPoint();

	network.changed.subscribe(showAccessPoint);
	roles.restarted.subscribe(setPages);
	services.settings.changed.subscribe((paths) => {
		// Show the effect of what the owner has just set up.
		if (paths.some((path) => path === "role" || path.startsWith("lorawan."))) {
			carousel.show(roles.running.pages[0]);
		}
	});
	inbox.changed.subscribe(() => carousel.show(messages));
	changed.subscribe(() => carousel.refresh());
	if (board.button) new Button(board.button, () => carousel.next());
}

function openScreen({ board, faults }: Services): PagedScreen | undefined {
	const onError = (error: unknown): void => faults.raise("display", describeError(error));
	try {
		return new SSD1306({ ...board.display, onReady: () => faults.clear("display"), onError });
	} catch (error) {
		onError(error);
		return undefined;
	}
}

function indicators({ network, battery, faults }: Services): Indicators {
	const { station, rssi, accessPoint } = network.status;
	return {
		wifiBars: station === "connected" ? wifiBars(rssi) : undefined,
		accessPoint: accessPoint !== null,
		batteryPercent: battery.read()?.percent,
		fault: faults.all.length > 0,
	};
}

function wifiBars(rssi: number | null): number {
	if (rssi === null || rssi >= -65) return 3;
	return rssi >= -78 ? 2 : 1;
}
