// Aosong's AHT20 and AHT21, which the SDK's AHT10 driver cannot start. The steps are those of the
// data sheet's 5.4, and the formulas those of its section 6.

import { viewOf } from "signalbox/system/bytes";
import { checkCrc } from "./i2c-device";
import { defineSensor } from "./sensor";

const Status = Object.freeze({ busy: 0x80, calibrated: 0x08 });
const CALIBRATING_MS = 10;
const MEASURING_MS = 80;
const FULL_SCALE = 2 ** 20;

export const AHT20 = defineSensor({
	name: "aht20",
	title: "AHT20 or AHT21: temperature and humidity",
	gives: ["temperature", "humidity"],
	addresses: [0x38],
	*measure({ i2c }) {
		const chip = i2c();
		if (!(chip.read(1)[0] & Status.calibrated)) {
			chip.write(0xbe, 0x08, 0x00);
			yield CALIBRATING_MS;
		}
		chip.write(0xac, 0x33, 0x00);
		yield MEASURING_MS;
		if (chip.read(1)[0] & Status.busy) yield MEASURING_MS;
		const bytes = chip.read(7);
		if (bytes[0] & Status.busy) throw new Error("it has not measured; check its supply");
		checkCrc(bytes);
		const wetness = viewOf(bytes).getUint32(1) >>> 12;
		const warmth = viewOf(bytes).getUint32(2) % FULL_SCALE;
		return [(200 * warmth) / FULL_SCALE - 50, (100 * wetness) / FULL_SCALE];
	},
});
