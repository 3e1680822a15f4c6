import Driver from "embedded:sensor/Barometer-Temperature/BMP280";
import type { Sensor } from "./sensor";

export const BMP280 = Object.freeze<Sensor>({
	name: "bmp280",
	open({ board, i2c }) {
		const chip = new Driver({ sensor: i2c(board.io.I2C) });
		return {
			read() {
				const { thermometer, barometer } = chip.sample();
				return [
					{ kind: "temperature", value: thermometer.temperature },
					{ kind: "pressure", value: barometer.pressure },
				];
			},
			close: () => chip.close(),
		};
	},
});
