import Driver from "embedded:sensor/Humidity-Temperature/AHT10";
import { defineSensor } from "./sensor";

/** What the driver makes of a chip that has sent nothing but zeros. */
const NOT_MEASURED = -50;
const FINISHING_MS = 10;

export const AHT10 = defineSensor({
	name: "aht10",
	title: "AHT10: temperature and humidity",
	gives: ["temperature", "humidity"],
	addresses: [0x38, 0x39],
	*measure({ busOptions, closeLater }) {
		const chip = closeLater(new Driver({ sensor: busOptions() }));
		// The driver waits by itself, so each of its calls gets a turn.
		yield 0;
		// It does not look whether the chip has finished, so a first sample can be the one before.
		chip.sample();
		yield FINISHING_MS;
		const { thermometer, hygrometer } = chip.sample();
		if (thermometer.temperature === NOT_MEASURED)
			throw new Error("it has not measured; check its supply");
		return [thermometer.temperature, hygrometer.humidity];
	},
});
