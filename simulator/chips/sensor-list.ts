import { Bmp280 } from "./bmp280";
import type { I2cChip } from "./i2c-chips";
import type { Parts } from "./parts";
import { Tmp102 } from "./tmp102";

/** The sensors on a simulated board's I²C bus. Each measures what `parts` says. */
// biome-ignore format: a line for each
export const SENSOR_MODELS: readonly (new (parts: Parts) => I2cChip)[] = Object.freeze([
	Tmp102,
	Bmp280,
]);
