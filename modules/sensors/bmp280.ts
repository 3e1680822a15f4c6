import Driver from "embedded:sensor/Barometer-Temperature/BMP280";
import { BOSCH_ADDRESSES, boschChip, expectBoschChip } from "./bosch";
import { defineSensor } from "./sensor";

/** With the oversampling that the SDK's driver sets, a measurement takes 44 ms (data sheet, 3.8.1). */
const MEASURING_MS = 50;
const SLEEP_MODE = 0;

export const BMP280 = defineSensor({
	name: "bmp280",
	title: "BMP280: temperature and pressure",
	gives: ["temperature", "pressure"],
	addresses: BOSCH_ADDRESSES,
	isAt: (device) => boschChip(device) === "BMP280",
	*measure({ i2c, busOptions, closeLater }) {
		const device = i2c();
		expectBoschChip(device, "BMP280");
		device.close();
		const chip = closeLater(new Driver({ sensor: busOptions() }));
		yield MEASURING_MS;
		const { thermometer, barometer } = chip.sample();
		chip.configure({ mode: SLEEP_MODE });
		return [thermometer.temperature, barometer.pressure / 100];
	},
});
