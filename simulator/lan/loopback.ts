import { connect } from "node:net";
import type { Pacer } from "../pacer";
import type { Service } from "./lan";

/** Enough for a real server to answer, however fast virtual time runs. */
const HOLD_MS = 250;

/** Lets simulated boards reach real servers, on this computer's loopback address alone. */
export function loopbackService(pacer: Pacer, address: string, port: number): Service | undefined {
	if (address !== "127.0.0.1") return undefined;
	return (caller) => {
		const socket = connect({ host: address, port, noDelay: true }).unref();
		let release = pacer.hold(HOLD_MS);
		socket.on("data", (bytes) => {
			pacer.around(() => caller.send(bytes));
			release();
		});
		socket.on("drain", () => pacer.around(() => caller.resume()));
		socket.on("close", () => pacer.around(() => caller.end()));
		socket.on("error", () => release());
		return {
			onData(bytes) {
				release();
				release = pacer.hold(HOLD_MS);
				return socket.write(bytes);
			},
			onClose: () => socket.destroySoon(),
		};
	};
}
