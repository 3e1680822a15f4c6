import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import dnsPacket from "dns-packet";
import { ACCESS_POINT_ADDRESS } from "../../simulator/emulator/wifi/phone";
import { BOARD_ADDRESS, ROUTER_ADDRESS } from "../../simulator/emulator/wifi/router-services";
import { MODELS, newBoard } from "./bench";

const MULTICAST_DNS = { address: "224.0.0.251", port: 5353 };

/** Asks until an answer with an address for the name comes, and gives that address. */
async function lookUp(t, chip, name, { address, port }) {
	const socket = createSocket("udp4");
	t.after(() => socket.close());
	const found = [];
	socket.on("message", (bytes) => {
		found.push(
			...dnsPacket
				.decode(bytes)
				.answers.filter((answer) => answer.type === "A" && answer.name === name),
		);
	});
	await once(socket.bind(address === MULTICAST_DNS.address ? port : 0), "listening");
	if (address === MULTICAST_DNS.address) {
		socket.addMembership(address, ROUTER_ADDRESS);
		socket.setMulticastInterface(ROUTER_ADDRESS);
	}
	return chip.until(async () => {
		socket.send(dnsPacket.encode({ id: 7, questions: [{ type: "A", name }] }), port, address);
		await chip.pass(500);
		return found[0]?.data;
	}, 20_000);
}

test("with the access point open, the board answers as .local and to every name there", async (t) => {
	const chip = await newBoard(t, MODELS[0]);
	await chip.setUp({ "wifi.keepAccessPoint": true });
	await chip.pass(5000);
	assert.equal(await lookUp(t, chip, `${chip.name}.local`, MULTICAST_DNS), BOARD_ADDRESS);
	await chip.joinAccessPoint();
	const captive = { address: ACCESS_POINT_ADDRESS, port: 53 };
	assert.equal(await lookUp(t, chip, "captive.example", captive), ACCESS_POINT_ADDRESS);
});

test("clients that reset their connections at once, forty together, do no harm", async (t) => {
	const chip = await newBoard(t, MODELS[0]);
	await chip.setUp({});
	const stopRealTime = chip.keepRealTime();
	const visit = (text) =>
		new Promise((resolve) => {
			const socket = connect(80, BOARD_ADDRESS, () =>
				socket.write(text, () => socket.resetAndDestroy()),
			);
			socket.on("error", () => {}).on("close", resolve);
		});
	const texts = ["", "GET /api/sta", `GET / HTTP/1.1\r\nHost: ${BOARD_ADDRESS}\r\n\r\n`];
	for (let round = 0; round < 8; round++)
		await Promise.all(Array.from({ length: 40 }, (_, at) => visit(texts[at % texts.length])));
	stopRealTime();
	await chip.pass(15_000);
	const { network } = await chip.status();
	assert.deepEqual([network.connections, chip.board.starts], [1, 2]);
});

test("a client that comes from the same port again is not kept waiting for long", async (t) => {
	const chip = await newBoard(t, MODELS[0]);
	await chip.setUp({});
	t.after(chip.keepRealTime());
	for (let count = 0; count < 2; count++) {
		// It reads to the end, so that the board closes first, and remembers the port afterwards.
		const socket = connect({ host: chip.address, port: 80, localPort: 20_080 });
		t.after(() => socket.destroy());
		socket.resume().write(`GET /api/log HTTP/1.1\r\nHost: ${chip.address}\r\n\r\n`);
		await chip.until(() => socket.closed, 25_000);
		assert.ok(socket.bytesRead > 0);
		await chip.pass(500);
	}
});
