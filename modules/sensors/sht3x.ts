import Driver from "embedded:sensor/Humidity-Temperature/SHT3x";
import { damagedAnswer, type I2cDevice } from "./i2c-device";
import { defineSensor } from "./sensor";

/** An SHT4x has the same addresses, and no status register (SHT3x data sheet, 4.11). */
export function isSht3x(device: I2cDevice): boolean {
	try {
		device.write(0xf3, 0x2d);
		device.readCheckedWords(1);
		return true;
	} catch {
		return false;
	}
}

export const SHT3X = defineSensor({
	name: "sht3x",
	title: "SHT30, SHT31 or SHT35: temperature and humidity",
	gives: ["temperature", "humidity"],
	addresses: [0x44, 0x45],
	isAt: isSht3x,
	*measure({ busOptions, closeLater }) {
		const chip = closeLater(new Driver({ sensor: busOptions() }));
		// The driver waits by itself, so each of its calls gets a turn.
		yield 0;
		const { thermometer, hygrometer } = chip.sample();
		if (thermometer.temperature === undefined || hygrometer.humidity === undefined)
			throw damagedAnswer();
		return [thermometer.temperature, hygrometer.humidity];
	},
});
