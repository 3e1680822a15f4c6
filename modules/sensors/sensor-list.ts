import { ANALOG } from "./analog";
import { BMP280 } from "./bmp280";
import { DIGITAL } from "./digital";
import type { Sensor } from "./sensor";
import { TMP102 } from "./tmp102";

// biome-ignore format: a line for each
export const SENSORS: readonly Sensor[] = Object.freeze([
	ANALOG,
	DIGITAL,
	TMP102,
	BMP280,
]);

export function findSensor(name: string): Sensor | undefined {
	return SENSORS.find((sensor) => sensor.name === name);
}
