import { Aht10, Aht20 } from "./aht";
import { Bh1750 } from "./bh1750";
import { Bme280 } from "./bme280";
import { Bme680 } from "./bme680";
import { Bmp280 } from "./bmp280";
import { Dht11, Dht22 } from "./dht";
import { Ds18b20 } from "./ds18b20";
import { Scd4x, Sht3x, Sht4x } from "./sensirion";
import type { SensorModel } from "./sensor-model";
import { Tmp102 } from "./tmp102";

/** The model for each `sensor.kind` that is a chip on I²C or on one wire. */
export const SENSOR_MODELS: Readonly<Record<string, SensorModel>> = Object.freeze({
	aht10: Aht10,
	aht20: Aht20,
	bh1750: Bh1750,
	bme280: Bme280,
	bme680: Bme680,
	bmp280: Bmp280,
	dht11: Dht11,
	dht22: Dht22,
	ds18b20: Ds18b20,
	scd4x: Scd4x,
	sht3x: Sht3x,
	sht4x: Sht4x,
	tmp102: Tmp102,
});
