// Bosch's BME280. Section numbers are the data sheet's.

import { viewOf } from "signalbox/system/bytes";
import { BOSCH_ADDRESSES, boschChip, expectBoschChip } from "./bosch";
import { defineSensor } from "./sensor";

// 5.3 and 5.4.
const Register = Object.freeze({
	trimming: 0x88,
	humidityTrimming: 0xe1,
	humidityControl: 0xf2,
	control: 0xf4,
	data: 0xf7,
});
const ONE_SAMPLE = 0b001;
const FORCED_MODE = 0b01;
/** What the data registers hold before the first measurement. */
const NOT_MEASURED = 0x80000;
/** One sample of each takes 9.3 ms at most (9.1). */
const MEASURING_MS = 10;

export const BME280 = defineSensor({
	name: "bme280",
	title: "BME280: temperature, pressure and humidity",
	gives: ["temperature", "pressure", "humidity"],
	addresses: BOSCH_ADDRESSES,
	isAt: (device) => boschChip(device) === "BME280",
	*measure({ i2c }) {
		const chip = i2c();
		expectBoschChip(chip, "BME280");
		chip.write(Register.humidityControl, ONE_SAMPLE);
		chip.write(Register.control, (ONE_SAMPLE << 5) | (ONE_SAMPLE << 2) | FORCED_MODE);
		const trimming = viewOf(chip.readRegisters(Register.trimming, 26));
		const humidityTrimming = viewOf(chip.readRegisters(Register.humidityTrimming, 7));
		yield MEASURING_MS;
		const data = viewOf(chip.readRegisters(Register.data, 8));
		const [rawPressure, rawTemperature] = [data.getUint32(0) >>> 12, data.getUint32(3) >>> 12];
		if (rawPressure === NOT_MEASURED && rawTemperature === NOT_MEASURED)
			throw new Error("it has not measured; check its supply");
		const fine = fineTemperature(rawTemperature, trimming);
		return [
			fine / 5120,
			pascals(rawPressure, fine, trimming) / 100,
			humidity(data.getUint16(6), fine, trimming.getUint8(25), humidityTrimming),
		];
	},
});

// The three formulas are those of 8.1, with the trimming values of table 16.

function fineTemperature(raw: number, trimming: DataView): number {
	const warmth = raw / 2 ** 17 - trimming.getUint16(0, true) / 2 ** 13;
	return 8 * warmth * trimming.getInt16(2, true) + warmth * warmth * trimming.getInt16(4, true);
}

function pascals(raw: number, fine: number, trimming: DataView): number {
	const p = (number: number): number => trimming.getInt16(4 + 2 * number, true);
	const x = fine / 2 - 64_000;
	const offset = (x * x * p(6)) / 2 ** 17 + (x * p(5)) / 2 + p(4) * 2 ** 16;
	const scale = (1 + ((x * x * p(3)) / 2 ** 19 + x * p(2)) / 2 ** 34) * trimming.getUint16(6, true);
	const rough = ((2 ** 20 - raw - offset / 2 ** 12) * 6250) / scale;
	return rough + ((rough * rough * p(9)) / 2 ** 31 + (rough * p(8)) / 2 ** 15 + p(7)) / 16;
}

function humidity(raw: number, fine: number, h1: number, trimming: DataView): number {
	const [h2, h3, h6] = [trimming.getInt16(0, true), trimming.getUint8(2), trimming.getInt8(6)];
	const h4 = (trimming.getInt8(3) << 4) | (trimming.getUint8(4) & 0x0f);
	const h5 = trimming.getInt16(4, true) >> 4;
	const x = fine - 76_800;
	const gain = (h2 / 2 ** 16) * (1 + ((x * h6) / 2 ** 26) * (1 + (x * h3) / 2 ** 26));
	const rough = (raw - (64 * h4 + (x * h5) / 2 ** 14)) * gain;
	return Math.min(100, Math.max(0, rough * (1 - (h1 * rough) / 2 ** 19)));
}
