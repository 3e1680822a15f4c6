// A LoRaWAN sensor that sleeps between its reports.
import { newBoard } from "./bench";

export async function sleepingSensor(t, model, settings = {}) {
	const chip = await newBoard(t, model);
	const device = await chip.setUpDevice({ "power.sleep": true, ...settings });
	await chip.until(() => chip.board.asleep, 240_000);
	return withReports(chip, device);
}

export function withReports(chip, device) {
	const { board, until } = chip;

	/** Waits for the sleep that follows the next uplink. */
	function nextReport() {
		const { length } = device.uplinks;
		return until(() => device.uplinks.length > length && board.asleep, 100_000);
	}

	/** The network sets the receive delay, which holds from the report after this. */
	async function setReceiveDelay(seconds) {
		device.queue.push({ mac: `080${seconds}` });
		await nextReport();
		await nextReport();
	}
	return { ...chip, device, nextReport, setReceiveDelay };
}
