import type { NetworkStatus, StationState } from "signalbox/net/network";
import type { Canvas } from "signalbox/ui/canvas";
import type { Page } from "signalbox/ui/page";
import { type Row, rowsPage } from "signalbox/ui/rows";
import { paragraph, qr } from "signalbox/ui/shapes";
import type { Fonts } from "signalbox/ui/theme";
import { headline } from "./notices";

const STATES: Readonly<Record<StationState, string>> = Object.freeze({
	off: "Set me up",
	connected: "Join me",
	connecting: "Connecting…",
	"not-found": "No such Wi-Fi",
	"wrong-password": "Wrong password",
});

/** Two pixels to a module of the QR code, with a margin. */
const QR_SIDE = 62;

/** How to reach the board on the owner's network. `password` is undefined once they have their own. */
export function networkPage(status: () => NetworkStatus, password: () => string | undefined): Page {
	return rowsPage("Network", (): Row[] => {
		const { station, ssid, address, hostname } = status();
		if (!address) return [headline(station === "off" ? "No Wi-Fi set" : STATES[station]), ssid];
		return [
			headline(address),
			`${hostname}.local`,
			`Wi-Fi ${ssid}`,
			password() ? `Password ${password()}` : "",
		];
	});
}

/** How to join the board's own access point, with a QR code where there is room. */
export function accessPointPage(status: () => NetworkStatus, password: string): Page {
	return rowsPage(
		"Set-up",
		({ width, height }): Row[] => {
			const { station, accessPoint } = status();
			const { ssid = "", address = "" } = accessPoint ?? {};
			const state = STATES[station];
			if (height < QR_SIDE || width < 2 * QR_SIDE) {
				return [state, `Wi-Fi ${ssid}`, `Password ${password}`, address].map((text) => ({
					text,
					size: "small",
				}));
			}
			const draw = (canvas: Canvas, fonts: Fonts): void => {
				const code = `WIFI:T:WPA;S:${ssid};P:${password};;`;
				const isTall = height > 100;
				const side = isTall ? QR_SIDE + 2 : Math.min(height, QR_SIDE + 2);
				const text = `${state}\nWi-Fi\n${ssid}\nPassword\n${password}\n${address}`;
				qr(canvas, isTall ? (width - side) >> 1 : 0, 0, side, code);
				if (isTall)
					paragraph(
						canvas,
						{ left: 0, top: side + 3, width, height: 60 },
						text,
						fonts.text,
						"centre",
					);
				else
					paragraph(
						canvas,
						{ left: side + 3, top: 0, width: width - side - 3, height: 64 },
						text,
						fonts.small,
					);
			};
			return [{ height, key: `${state} ${address}`, draw }];
		},
		{ fullScreen: true },
	);
}
