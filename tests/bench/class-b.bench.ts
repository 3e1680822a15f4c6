import { pingSlots } from "../experiments/class-b";
import { CHIPS } from "../helpers/lorawan";
import { printTable } from "./table";

const COUNT = 1000;
/** At a slot every 7.68 s, these end just before the two hours do. */
const WITHOUT_BEACONS = 880;

const rows = [["Region", "Chip", "Clock, ppm", "Beacons", "Slots heard", "Minutes", "Receiver on"]];
for (const [region, model, clockPpm, hasBeacons] of [
	["EU868", CHIPS[0], 40, true],
	["EU868", CHIPS[1], -40, true],
	["US915", CHIPS[0], -40, true],
	["US915", CHIPS[1], 40, true],
	["EU868", CHIPS[0], 40, false],
]) {
	const count = hasBeacons ? COUNT : WITHOUT_BEACONS;
	const settings = { "lorawan.interval": 300 };
	const { received, minutes, receiverOn } = pingSlots({
		region,
		model,
		clockPpm,
		count,
		hasBeacons,
		settings,
	});
	rows.push([
		region,
		model === CHIPS[0] ? "SX1276" : "SX1262",
		clockPpm,
		hasBeacons ? "all" : "the first alone",
		`${received} of ${count}`,
		minutes.toFixed(0),
		`${(100 * receiverOn).toFixed(1)} %`,
	]);
}
printTable("Ping slots under stalls", rows);
