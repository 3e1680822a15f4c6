import type { Downlink } from "signalbox/lorawan/options";
import { describeError } from "signalbox/system/errors";
import { counted, textOrHex } from "signalbox/system/text";
import type { LinkServices } from "./services";

export type Order = "restart" | "rejoin";

const CONTROL_PORT = 10;
/** By the payload's one byte. No interval is this short. */
const ORDERS = Object.freeze<(Order | undefined)[]>([undefined, "restart", "rejoin"]);

/** Shows a text or sets the interval. An order is returned, for the link to carry out. */
export function takeDownlink(services: LinkServices, downlink: Downlink): Order | undefined {
	const { port, payload, group } = downlink;
	services.log.info(`LoRaWAN: ${counted(payload.length, "byte")} on port ${port}`);
	if (payload.length === 0) return undefined;
	const order = port === CONTROL_PORT && payload.length === 1 ? ORDERS[payload[0]] : undefined;
	// A whole fleet that joins at once would jam its gateway.
	if (order) return group === undefined ? order : undefined;
	if (port === CONTROL_PORT) changeInterval(services, payload);
	else showText(services, payload);
	return undefined;
}

function showText({ inbox, showMessage }: LinkServices, payload: Uint8Array): void {
	const text = textOrHex(payload);
	if (text === payload.toHex()) inbox.add("LoRaWAN", text);
	else showMessage("LoRaWAN", text);
}

function changeInterval({ settings, log }: LinkServices, payload: Uint8Array): void {
	try {
		const [error] = settings.patch({
			"lorawan.interval": payload.reduce((seconds, byte) => seconds * 256 + byte, 0),
		});
		if (error) throw new Error(error.message);
	} catch (error) {
		log.warn(`LoRaWAN: the interval stays: ${describeError(error)}`);
	}
}
