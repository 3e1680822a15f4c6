import { estimateBattery } from "../../simulator/energy";
import { loRaWanSettings, World } from "../../simulator/world";
import { flashWrites } from "../experiments/lorawan";
import { HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";
import { printTable } from "./table";

printTable("Writes to flash for 1,000 uplinks", [
	["Case", "Writes"],
	["The first 1,000, with the join", flashWrites(1000)],
	["Over 20,000", flashWrites(20_000) / 20],
	["Over 5,000, asleep in between", flashWrites(5000, { "power.sleep": true }) / 5],
	[
		"Over 5,000 at SF12, which fills the duty cycle",
		flashWrites(5000, { "lorawan.dataRate": "0" }) / 5,
	],
]);

function secondsForADay(count) {
	const world = new World();
	for (let index = 0; index < count; index++) {
		const settings = { ...loRaWanSettings(world.registerDevice(`b${index}`)), "display.on": false };
		world.addBoard({ id: `b${index}`, settings });
	}
	const start = performance.now();
	world.run(24 * HOUR);
	return ((performance.now() - start) / 1000).toFixed(1);
}

printTable("A simulated day at an uplink a minute, screen off", [
	["Boards", "Seconds"],
	...[1, 10].map((count) => [count, secondsForADay(count)]),
]);

function batteryDays(settings) {
	const { world, board } = provisionedBoard({ settings });
	world.run(7 * 24 * HOUR);
	return estimateBattery(board.energy.times(world.time.now)).days.toFixed(1);
}

printTable("Estimated days on 2,000 mAh, an uplink every ten minutes", [
	["Case", "Days"],
	["Awake", batteryDays({ "lorawan.interval": 600 })],
	["Asleep in between", batteryDays({ "lorawan.interval": 600, "power.sleep": true })],
]);
