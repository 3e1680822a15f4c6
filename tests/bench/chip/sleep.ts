// One report of a LoRaWAN sensor, from deep sleep to deep sleep, with both windows empty.
import { chargeOf } from "../../../simulator/energy";
import { sleepingSensor } from "../../chip/wakes";
import { printTable } from "../table";
import { asJourney, busiestFunctions, MODEL, profileOf, rounded } from "./counting";

async function measureOn(t) {
	const chip = await sleepingSensor(t, MODEL, { "lorawan.dataRate": "5" });
	const { board } = chip;
	const rows = [];
	for (const seconds of [1, 5]) {
		await chip.setReceiveDelay(seconds);
		const { modem } = board.circuit.radio;
		const before = [modem.transmitterOnMs, modem.receiverOnMs];
		const profile = await profileOf(chip, chip.nextReport);
		const times = {
			awake: board.awakeMs,
			lightSleep: board.lightSleepMs,
			sending: modem.transmitterOnMs - before[0],
			listening: modem.receiverOnMs - before[1],
		};
		rows.push([
			seconds,
			...Object.values(times).map((ms) => ms.toFixed(0)),
			(chargeOf(times) / 1000).toFixed(1),
			rounded(profile.instructions),
			busiestFunctions(profile),
		]);
	}
	return rows;
}

export async function measureSleep() {
	const times = ["Awake", "In light sleep", "Sending", "Listening"].map((name) => `${name}, ms`);
	printTable("One report from deep sleep, against a target of 400 ms awake", [
		["Receive delay, s", ...times, "Estimated charge, mAs", "Instructions", "Most in"],
		...(await asJourney(measureOn)),
	]);
}
