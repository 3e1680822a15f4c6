// Sensirion's SCD40 and SCD41. The commands and the formulas are in the data sheet's section 3.

import { defineSensor } from "./sensor";

const COMMAND_MS = 2;
const LOOK_AGAIN_MS = 500;
/** It measures every five seconds. */
const MAX_LOOKS = 13;
const READY_BITS = 0x07ff;

export const SCD4X = defineSensor({
	name: "scd4x",
	title: "SCD40 or SCD41: CO2, temperature and humidity",
	gives: ["co2", "temperature", "humidity"],
	addresses: [0x62],
	startUpTime: 1000,
	*measure({ i2c }) {
		const chip = i2c();
		try {
			// It is left running, since it calibrates itself only then.
			chip.write(0x21, 0xb1);
		} catch {
			// It refuses the start while it runs.
		}
		for (let looks = 0; looks < MAX_LOOKS; looks++) {
			yield looks === 0 ? COMMAND_MS : LOOK_AGAIN_MS;
			chip.write(0xe4, 0xb8);
			yield COMMAND_MS;
			if (!(chip.readCheckedWords(1)[0] & READY_BITS)) continue;
			chip.write(0xec, 0x05);
			yield COMMAND_MS;
			const [co2, warmth, wetness] = chip.readCheckedWords(3);
			// It gives 0 when its supply is too weak for the lamp.
			return [co2 || Number.NaN, (175 * warmth) / 0xffff - 45, (100 * wetness) / 0xffff];
		}
		throw new Error("it has not measured; check its supply");
	},
});
