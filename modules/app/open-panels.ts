import type { Panel, PanelOptions } from "signalbox/display/panel";
import { openPanel } from "signalbox/display/panel-list";
import { WIRING_SETTINGS, wiredPin } from "signalbox/roles/common/wiring";
import type { Services } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import { PANEL_SETTINGS } from "signalbox/ui/display-settings";

const SECOND_ADDRESS = 0x3d;

/** The panels that the settings name, each further one with the view that it is to show. */
export function openPanels(services: Services): { panel: Panel; view: string }[] {
	const { board, settings, faults, sharedSpi } = services;
	const values = settings.of(PANEL_SETTINGS);
	const pins = settings.of(WIRING_SETTINGS);
	const { i2c } = board.display;
	const first: PanelOptions = sharedSpi
		? {
				spi: sharedSpi(pins["pins.panelSelect"]),
				command: wiredPin(services, "pins.panelCommand"),
				reset: wiredPin(services, "pins.panelReset"),
			}
		: board.display;
	const wanted: [string, string, PanelOptions][] = [
		["display", "carousel", first],
		["second display", values["display.second"], { i2c, address: SECOND_ADDRESS }],
		[
			"third display",
			values["display.third"],
			{ i2c: { io: i2c.io, data: pins["pins.panelData"], clock: pins["pins.panelClock"] } },
		],
	];
	const opened: { panel: Panel; view: string }[] = [];
	for (const [part, view, options] of wanted) {
		const onError = (error: unknown): void => faults.raise(part, describeError(error));
		try {
			if (view)
				opened.push({
					view,
					panel: openPanel(values["display.panel"], {
						...options,
						onReady: () => faults.clear(part),
						onError,
					}),
				});
		} catch (error) {
			onError(error);
			if (opened.length === 0) break;
		}
	}
	return opened;
}
