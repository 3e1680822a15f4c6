// Sensirion's SHT4x. Section numbers are the data sheet's.

import { defineSensor } from "./sensor";
import { isSht3x } from "./sht3x";

/** At the highest precision (4.5), which takes 8.3 ms at most. */
const MEASURE = 0xfd;
const MEASURING_MS = 10;

export const SHT4X = defineSensor({
	name: "sht4x",
	title: "SHT40, SHT41 or SHT45: temperature and humidity",
	gives: ["temperature", "humidity"],
	addresses: [0x44, 0x45, 0x46],
	isAt: (device) => !isSht3x(device),
	*measure({ i2c }) {
		const chip = i2c();
		chip.write(MEASURE);
		yield MEASURING_MS;
		// 4.6.
		const [warmth, wetness] = chip.readCheckedWords(2).map((word) => word / 0xffff);
		return [175 * warmth - 45, Math.min(100, Math.max(0, 125 * wetness - 6))];
	},
});
