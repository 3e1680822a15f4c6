export function clientFrame(payload, first = 0x82) {
	const bytes = Buffer.from(payload);
	const size = bytes.length > 125 ? [0xfe, bytes.length >> 8, bytes.length] : [0x80 | bytes.length];
	return Buffer.from([
		first,
		...size,
		1,
		2,
		3,
		4,
		...bytes.map((byte, at) => byte ^ ((at & 3) + 1)),
	]);
}

/** A WebSocket to a board in virtual time. */
export function openWebSocket(rig, path, headers = {}) {
	const client = rig.connect();
	const upgrade = {
		Upgrade: "websocket",
		"Sec-WebSocket-Version": 13,
		"Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
	};
	client.send(rig.requestBytes("GET", path, "", { ...upgrade, ...headers }));
	rig.world.run(50);
	const status = Number(String(client.received).split(" ")[1]);
	client.received = client.received.subarray(client.received.indexOf("\r\n\r\n") + 4);

	/** The frames that have come since the last call. */
	function take() {
		const frames = [];
		while (client.received.length > 0) {
			const { received } = client;
			const [start, length] =
				received[1] === 126 ? [4, received.readUInt16BE(2)] : [2, received[1]];
			frames.push({ opcode: received[0] & 15, payload: received.subarray(start, start + length) });
			client.received = received.subarray(start + length);
		}
		return frames;
	}
	return Object.assign(client, { status, take });
}
