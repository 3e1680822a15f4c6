import assert from "node:assert/strict";
import { test } from "node:test";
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
