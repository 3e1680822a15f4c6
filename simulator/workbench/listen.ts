import type { AddressInfo, Server, Socket } from "node:net";

export interface Listening {
	readonly url: string;
	readonly port: number;
	/** Also ends the open connections. */
	close(): void;
}

export function listenOnLoopback(server: Server, port: number): Promise<Listening> {
	const sockets = new Set<Socket>();
	server.on("connection", (socket) => {
		sockets.add(socket);
		socket.on("close", () => sockets.delete(socket));
	});
	const close = (): void => {
		server.close();
		for (const socket of sockets) socket.destroy();
	};
	return new Promise((resolve, reject) => {
		server.once("error", (error: NodeJS.ErrnoException) => {
			reject(error.code === "EADDRINUSE" ? new Error(`port ${port} is in use`) : error);
		});
		server.listen(port, "127.0.0.1", () => {
			const address = server.address() as AddressInfo;
			resolve({ url: `http://127.0.0.1:${address.port}`, port: address.port, close });
		});
	});
}
