import Driver from "embedded:sensor/Temperature/TMP102";
import type { Sensor } from "./sensor";

export const TMP102 = Object.freeze<Sensor>({
	name: "tmp102",
	open({ board, i2c }) {
		const chip = new Driver({ sensor: i2c(board.io.SMBus) });
		return {
			read: () => [{ kind: "temperature", value: chip.sample().temperature }],
			close: () => chip.close(),
		};
	},
});
