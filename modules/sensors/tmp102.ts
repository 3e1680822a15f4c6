import Driver from "embedded:sensor/Temperature/TMP102";
import { defineSensor } from "./sensor";

/** The SDK's driver wakes the chip, whose conversion takes 35 ms at most (data sheet, 6.5). */
const MEASURING_MS = 40;

export const TMP102 = defineSensor({
	name: "tmp102",
	title: "TMP102: temperature",
	gives: ["temperature"],
	addresses: [0x48, 0x49, 0x4a, 0x4b],
	*measure({ smBusOptions, closeLater }) {
		const chip = closeLater(new Driver({ sensor: smBusOptions() }));
		yield MEASURING_MS;
		return [chip.sample().temperature];
	},
});
