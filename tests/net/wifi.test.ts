import assert from "node:assert/strict";
import { test } from "node:test";
import dnsPacket from "dns-packet";
import { HOME_WIFI } from "../../simulator/world";
import { factoryBoard, provisionedBoard } from "../helpers/rig";

test("a board joins the network that it is given, then closes its access point", () => {
	const { world, board, patch, status } = factoryBoard();
	const router = { ssid: " Café ☕ ", password: 'a+b &c=%41"\\x', rssi: -60 };
	world.routers.push(router);
	patch({ wifi: { ssid: router.ssid, password: router.password } });
	world.run(5000);
	assert.equal(status().network.address, "192.168.1.50");
	assert.ok(board.machine.wifi.accessPoint);
	world.run(180_000);
	assert.equal(board.machine.wifi.accessPoint, undefined);
});

test("a wrong password brings the access point back while the radio works", () => {
	const rig = provisionedBoard({ settings: { "wifi.password": "not-the-one" } });
	rig.world.run(30_000);
	assert.equal(rig.status().network.station, "wrong-password");
	assert.ok(rig.board.machine.wifi.accessPoint && rig.device.uplinks.length > 0);
});

test("a router that comes up late is joined unaided", () => {
	const { world, reboot, status } = provisionedBoard();
	world.routers.length = 0;
	reboot();
	world.run(300_000);
	assert.equal(status().network.station, "not-found");
	world.routers.push(HOME_WIFI);
	world.run(60_000);
	assert.equal(status().network.station, "connected");
});

test("on its access point, the board answers every name and redirects the portal probes", () => {
	const { world, board, request, patch } = factoryBoard();
	// No phone joins within the first second.
	world.run(1000);
	const answers = [];
	board.machine.udp.onSent = (bytes) => answers.push(dnsPacket.decode(bytes).answers?.[0]?.data);
	const query = dnsPacket.encode({ id: 7, questions: [{ type: "A", name: "captive.apple.com" }] });
	for (const from of ["192.168.4.2", "192.168.1.7"])
		board.machine.udp.deliver(53, query, from, 5000);
	for (let length = 0; length < query.length; length++)
		board.machine.udp.deliver(53, query.subarray(0, length), "192.168.4.2", 5000);
	world.run(100);
	assert.deepEqual(answers, ["192.168.4.1"]);

	const probe = (path) =>
		request("GET", path, "", { Host: "example.com", Authorization: undefined });
	for (const path of ["/generate_204", "/hotspot-detect.html", "/connecttest.txt"]) {
		assert.equal(probe(path).headers.location, "http://192.168.4.1/");
	}
	patch({ wifi: { ssid: HOME_WIFI.ssid, password: HOME_WIFI.password } });
	world.run(200_000);
	assert.equal(probe("/generate_204").status, 403);
});

test("a scan lists the networks, strongest first", () => {
	const { world, request } = factoryBoard();
	assert.equal(request("GET", "/api/wifi").status, 202);
	world.run(3000);
	assert.deepEqual(
		request("GET", "/api/wifi").json.map(({ ssid, open }) => [ssid, open]),
		[
			["Workshop", false],
			["Next door", false],
			["Café am Gleis", true],
		],
	);
});

test("the board announces its name, and a new one", () => {
	const { world, board, patch, request } = provisionedBoard();
	world.run(5000);
	const records = [];
	board.machine.udp.onSent = (bytes, address) =>
		address === "224.0.0.251" && records.push(...dnsPacket.decode(bytes).answers);
	patch({ wifi: { hostname: "shed" } });
	world.run(5000);
	const { name, data } = records.findLast(({ type }) => type === "SRV");
	assert.deepEqual([name, data.target, data.port], ["shed._http._tcp.local", "shed.local", 80]);
	assert.equal(request("GET", "/api/status", "", { Host: "shed.local" }).status, 200);
});

test("the board answers to its name while its access point is open as well", () => {
	const { world, board } = provisionedBoard({ settings: { "wifi.keepAccessPoint": true } });
	const records = [];
	board.machine.udp.onSent = (bytes, address) =>
		address === "224.0.0.251" && records.push(...dnsPacket.decode(bytes).answers);
	world.run(5000);
	const { data } = records.findLast(({ type }) => type === "SRV");
	assert.match(data.target, /^signalbox-\w{4}\.local$/);
});

test("the access point is never on the air without its password", () => {
	const { world, board } = factoryBoard();
	world.run(1000);
	assert.equal(board.machine.wifi.accessPoint.password, board.password);
	assert.equal(board.machine.wifi.wasOpenToAll, false);
});

test("an access point that could not be opened is tried again", () => {
	const { world, board, patch } = provisionedBoard();
	world.run(5000);
	board.machine.wifi.refusesAccessPoint = true;
	patch({ wifi: { ssid: "" } });
	world.run(5000);
	assert.equal(board.machine.wifi.accessPoint, undefined);
	board.machine.wifi.refusesAccessPoint = false;
	world.run(30_000);
	assert.equal(board.machine.wifi.accessPoint.password, board.password);
});

test("a lasting failure to announce the name is logged once, and made up for", () => {
	const { world, board, patch, request } = provisionedBoard();
	world.run(5000);
	board.machine.udp.refusesSockets = true;
	patch({ wifi: { hostname: "shed" } });
	world.run(60_000);
	assert.equal(String(request("GET", "/api/log").body).match(/cannot announce/g).length, 1);
	const sent = [];
	board.machine.udp.onSent = (bytes) => sent.push(...dnsPacket.decode(bytes).answers);
	board.machine.udp.refusesSockets = false;
	world.run(5000);
	assert.equal(sent.findLast(({ type }) => type === "SRV").data.target, "shed.local");
});
