import { createServer } from "node:net";
import type { Board } from "../board";
import { HTTP_PORT } from "../host/environment";
import type { Pacer } from "../pacer";
import { type Listening, listenOnLoopback } from "./listen";

/** Enough for a real client to send its request, however fast virtual time runs. */
const HOLD_MS = 250;

/** Makes one of a board's TCP ports reachable on loopback. The address outlives power cuts. */
export function exposeBoard(board: Board, pacer: Pacer, boardPort = HTTP_PORT): Promise<Listening> {
	const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
		pacer.catchUp();
		const release = pacer.hold(HOLD_MS);
		const connection = board.machine.tcp.connect(boardPort, {
			onData: (bytes) => socket.write(bytes),
			onClose: () => {
				release();
				socket.destroySoon();
			},
		});
		if (!connection) socket.destroy();
		socket.on("data", (bytes) => pacer.around(() => connection?.send(bytes)));
		socket.on("drain", () => pacer.around(() => connection?.resume()));
		for (const event of ["end", "error"])
			socket.on(event, () => pacer.around(() => connection?.end()));
	});
	return listenOnLoopback(server, 0);
}
