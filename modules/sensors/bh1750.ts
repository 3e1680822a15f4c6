// Rohm's BH1750FVI, by the instruction set and the timing in its data sheet.

import { viewOf } from "signalbox/system/bytes";
import { defineSensor } from "./sensor";

const POWER_ON = 0x01;
/** It powers down by itself afterwards. */
const MEASURE_ONCE = 0x20;
const MEASURING_MS = 180;
const COUNTS_PER_LUX = 1.2;

export const BH1750 = defineSensor({
	name: "bh1750",
	title: "BH1750: light",
	gives: ["illuminance"],
	addresses: [0x23, 0x5c],
	*measure({ i2c }) {
		const chip = i2c();
		chip.write(POWER_ON);
		chip.write(MEASURE_ONCE);
		yield MEASURING_MS;
		return [viewOf(chip.read(2)).getUint16(0) / COUNTS_PER_LUX];
	},
});
