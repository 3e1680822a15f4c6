import type { Transmission } from "../air/air";
import { encodePcap } from "../air/pcap";
import { durationMs } from "../chips/lora-signal";
import type { Bench } from "./bench";
import { findBoard } from "./board-routes";
import { fieldsOf, hexBytes, json, Refusal, type Routes } from "./route";

export function airRoutes(bench: Bench): Routes {
	const { air, time } = bench.world;
	const begun = (): Transmission[] =>
		air.recent
			.filter(({ signal }) => signal.start <= time.now)
			.sort((a, b) => a.signal.start - b.signal.start);

	return {
		"GET /api/air": () =>
			json(
				begun().map(({ from, signal }) => ({
					time: Math.floor(signal.start),
					from,
					// The synthesiser's steps of 61 Hz are of no interest here.
					frequency: Math.round(signal.frequency / 100) * 100,
					sf: signal.sf,
					bandwidth: signal.bandwidth,
					syncWord: signal.syncWord,
					hex: Buffer.from(signal.bytes).toString("hex"),
				})),
			),

		"GET /api/air.pcap": () => ({
			type: "application/vnd.tcpdump.pcap",
			body: encodePcap(
				begun().map(({ signal }) => signal),
				bench.world.lan.epoch,
			),
		}),

		"GET /api/links": () => json(air.links()),
		"POST /api/links": (call) => {
			const { a, b, up } = fieldsOf(call);
			if (typeof up !== "boolean") throw new Refusal(422, "up must be true or false");
			air.setLink(findBoard(bench, a).id, findBoard(bench, b).id, up ? {} : undefined);
			return json({});
		},
		"POST /api/air": (call) => {
			const { to, hex } = fieldsOf(call);
			const { id, radioFormat } = findBoard(bench, to);
			const bytes = [...hexBytes("hex", hex, 1, 255)];
			const end = time.now + durationMs(radioFormat, bytes.length);
			air.transmitBeside(id, { ...radioFormat, start: time.now, end, power: 14, bytes });
			return json({});
		},
	};
}
