// One report of a LoRaWAN sensor, from deep sleep to deep sleep, with both windows empty.
// OTHER_NODES names folders with the flash.bin and app.elf of other firmware, as docs/figures.md describes.
import { basename, join } from "node:path";
import { Symbols } from "../../../simulator/emulator/profile";
import { chargeOf } from "../../../simulator/energy";
import { newBoard } from "../../chip/bench";
import { sleepingSensor, withReports } from "../../chip/wakes";
import { printTable } from "../table";
import { asJourney, busiestFunctions, MODEL, profileOf, rounded, symbols } from "./counting";

const OTHER_KEYS = { devEui: "01".repeat(8), joinEui: "01".repeat(8), appKey: "01".repeat(16) };

async function rowsOf(name, chip, names) {
	const { board } = chip;
	const rows = [];
	for (const seconds of [1, 5]) {
		await chip.setReceiveDelay(seconds);
		const { modem } = board.circuit.radio;
		const before = [modem.transmitterOnMs, modem.receiverOnMs];
		const profile = await profileOf(chip, chip.nextReport, names);
		const times = {
			awake: board.awakeMs,
			lightSleep: board.lightSleepMs,
			sending: modem.transmitterOnMs - before[0],
			listening: modem.receiverOnMs - before[1],
		};
		rows.push([
			name,
			seconds,
			...Object.values(times).map((ms) => ms.toFixed(0)),
			(chargeOf(times) / 1000).toFixed(1),
			rounded(profile.instructions),
			busiestFunctions(profile, names),
		]);
	}
	return rows;
}

async function measureOurs(t) {
	return rowsOf("Signalbox", await sleepingSensor(t, MODEL, { "lorawan.dataRate": "5" }), symbols);
}

async function measureOther(t, folder) {
	const chip = await newBoard(t, MODEL, { image: join(folder, "flash.bin"), isForeign: true });
	const device = chip.world.registerDevice("chip", { region: "EU868", ...OTHER_KEYS });
	chip.board.powerOn();
	await chip.until(() => device.uplinks.length > 0 && chip.board.asleep, 240_000);
	return rowsOf(basename(folder), withReports(chip, device), new Symbols(join(folder, "app.elf")));
}

export async function measureSleep() {
	const rows = await asJourney(measureOurs);
	for (const folder of process.env.OTHER_NODES?.split(",") ?? [])
		rows.push(...(await asJourney((t) => measureOther(t, folder))));
	const times = ["Awake", "In light sleep", "Sending", "Listening"].map((name) => `${name}, ms`);
	printTable("One report from deep sleep, against a target of 400 ms awake", [
		["Node", "Receive delay, s", ...times, "Estimated charge, mAs", "Instructions", "Most in"],
		...rows,
	]);
}
