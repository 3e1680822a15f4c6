import { BME68x } from "embedded:sensor/Barometer-Humidity-Temperature/BME68x";
import { BOSCH_ADDRESSES, boschChip, expectBoschChip } from "./bosch";
import { defineSensor } from "./sensor";

const FORCED_MODE = 1;
const SAMPLING = Object.freeze({ os_hum: 1, os_pres: 1, os_temp: 2, filter: 0, odr: 8 });
const HEATER = Object.freeze({ enable: 1, heatr_temp: 300, heatr_dur: 100 });
/** The samples take 13 ms, before the heater's time. */
const MEASURING_MS = 120;
/** The status bits that say that the gas was measured, on a plate that was hot. */
const GAS_IS_VALID = 0x30;

export const BME680 = defineSensor({
	name: "bme680",
	title: "BME680: temperature, pressure, humidity and gas",
	gives: ["temperature", "pressure", "humidity", "gas"],
	addresses: BOSCH_ADDRESSES,
	isAt: (device) => boschChip(device) === "BME680",
	*measure({ i2c, busOptions, closeLater }) {
		const device = i2c();
		expectBoschChip(device, "BME680");
		device.close();
		// The module's default class uses a mode that only the BME688 has.
		const chip = closeLater(new BME68x({ sensor: busOptions() }));
		chip.set_conf(SAMPLING);
		chip.set_heatr_conf(FORCED_MODE, HEATER);
		chip.set_op_mode(FORCED_MODE);
		yield MEASURING_MS;
		const data = chip.get_data(FORCED_MODE)?.[0];
		if (!data) throw new Error("it has not measured; check its supply");
		const ohms = (data.status & GAS_IS_VALID) === GAS_IS_VALID ? data.gas_resistance : Number.NaN;
		return [data.temperature, data.pressure / 100, data.humidity, ohms / 1000];
	},
});
