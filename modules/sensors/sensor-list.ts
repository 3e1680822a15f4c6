import { AHT10 } from "./aht10";
import { AHT20 } from "./aht20";
import { ANALOG, MQ135, SOIL } from "./analog";
import { BH1750 } from "./bh1750";
import { BME280 } from "./bme280";
import { BME680 } from "./bme680";
import { BMP280 } from "./bmp280";
import { DHT11, DHT22 } from "./dht";
import { CONTACT, DIGITAL, MOTION, PULSES } from "./digital";
import { DS18B20 } from "./ds18b20";
import { HC_SR04 } from "./hc-sr04";
import { SCD4X } from "./scd4x";
import type { Sensor } from "./sensor";
import { SHT3X } from "./sht3x";
import { SHT4X } from "./sht4x";
import { TMP102 } from "./tmp102";

// biome-ignore format: a line for each
export const SENSORS: readonly Sensor[] = Object.freeze([
	CONTACT,
	MOTION,
	PULSES,
	DS18B20,
	BME280,
	BMP280,
	BME680,
	SHT3X,
	SHT4X,
	AHT10,
	AHT20,
	DHT11,
	DHT22,
	SCD4X,
	BH1750,
	TMP102,
	HC_SR04,
	SOIL,
	MQ135,
	ANALOG,
	DIGITAL,
]);

export function findSensor(name: string): Sensor | undefined {
	return SENSORS.find((sensor) => sensor.name === name);
}
