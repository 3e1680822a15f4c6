import { MAX_QUEUED } from "../network/server";
import type { Bench } from "./bench";
import { fieldsOf, hexBytes, json, Refusal, type Routes, wholeNumber } from "./route";

const MAX_PAYLOAD = 242;
const MAX_OPTIONS = 15;

export function networkRoutes({ world: { network } }: Bench): Routes {
	return {
		"GET /api/network/devices": () =>
			json(
				network.devices.map(
					({ board, devEui, joinEui, appKey, session, uplinks, queue, refusals }) => ({
						board,
						devEui,
						joinEui,
						appKey,
						joined: session !== undefined,
						uplinks,
						queued: queue.length,
						refusals,
					}),
				),
			),

		"POST /api/network/devices/:id/downlink": (call) => {
			const device = network.devices.find(({ devEui }) => devEui === call.id.toLowerCase());
			if (!device) throw new Refusal(404, `there is no device ${call.id}`);
			if (device.queue.length >= MAX_QUEUED)
				throw new Refusal(429, `the queue holds ${MAX_QUEUED} downlinks`);
			const { port = 1, hex = "", mac = "", confirmed = false, now = false } = fieldsOf(call);
			if (typeof confirmed !== "boolean") throw new Refusal(422, "confirmed must be true or false");
			// Beside a payload, MAC commands have only FOpts.
			const commands = hexBytes("mac", mac, 0, hex === "" ? MAX_PAYLOAD : MAX_OPTIONS);
			const downlink = {
				port: wholeNumber("port", port, hex === "" ? 0 : 1, 223),
				hex: hexBytes("hex", hex, 0, MAX_PAYLOAD - commands.length).toString("hex"),
				mac: commands.toString("hex"),
				confirmed,
			};
			if (!now) device.queue.push(downlink);
			else if (!device.session || !network.sendNow(device.session, downlink))
				throw new Refusal(409, "the device has not joined, or the gateway is busy");
			return json({ queued: device.queue.length });
		},
	};
}
