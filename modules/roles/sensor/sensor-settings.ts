// The six sensors have the same settings: `sensor.kind` and `pins.sensor`, `sensor2.kind`, and so on.

import { MAX_NAME_BYTES, MAX_SENSORS, MAX_UNIT_BYTES } from "signalbox/sensors/reading";
import type { Sensor, SensorOptions } from "signalbox/sensors/sensor";
import { findSensor, SENSORS } from "signalbox/sensors/sensor-list";
import {
	booleanField,
	choiceField,
	type FieldInfo,
	hexDigits,
	integerField,
	numberField,
	pinField,
	textField,
} from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import type { Section, SettingsReader } from "signalbox/settings/settings";
import { hasControls } from "signalbox/system/text";

/** A sensor that the owner has chosen. */
export interface Chosen {
	/** From 1. */
	readonly number: number;
	readonly sensor: Sensor;
	readonly name: string;
	readonly options: SensorOptions;
}

const MILLIVOLTS = Object.freeze({ unit: "mV", min: 200, max: 2450 });

export function groupOf(number: number): string {
	return number === 1 ? "sensor" : `sensor${number}`;
}

/** Whether the option matters for this kind of sensor. */
function takes({ addresses, wire, options }: Sensor, option: keyof SensorOptions): boolean {
	if (option === "pin") return wire !== undefined;
	return (option === "address" && addresses !== undefined) || (options?.includes(option) ?? false);
}

function checkLine(text: string): string | undefined {
	return hasControls(text) ? "must be one line" : undefined;
}

function checkAddress(text: string): string | undefined {
	const isAddress = /^(?:[0-7][\da-f]|[\da-f]{16})?$/.test(hexDigits(text));
	return isAddress ? undefined : "must be two hex digits for I²C, or 16 for a DS18B20";
}

function sectionOf(number: number): Section {
	const group = groupOf(number);
	const shownFor = (isFor: (sensor: Sensor) => boolean): Pick<FieldInfo, "showIf"> => ({
		showIf: { [`${group}.kind`]: SENSORS.filter(isFor).map(({ name }) => name) },
	});
	const about = (option: keyof SensorOptions, label: string, help: string): FieldInfo => ({
		label,
		help,
		...shownFor((sensor) => takes(sensor, option)),
	});
	const fields = {
		kind: choiceField({
			label: "Sensor",
			help: "Those on I²C share the display's bus.",
			choices: ["", ...SENSORS.map(({ name }) => name)],
			titles: ["None", ...SENSORS.map(({ title }) => title)],
			initial: "",
		}),
		name: textField({
			label: "Name",
			help: "Such as “Greenhouse”.",
			maxBytes: MAX_NAME_BYTES,
			check: checkLine,
			...shownFor(() => true),
		}),
		pin: pinField(about("pin", "Pin", "The GPIO that its signal is on.")),
		address: textField({
			...about("address", "Address", "In hex. It is needed only to tell several alike apart."),
			maxBytes: 48,
			check: checkAddress,
		}),
		inverted: booleanField({
			...about("inverted", "Inverted", "Otherwise a pin that is high means open, or motion."),
			initial: false,
		}),
		scale: numberField({
			...about(
				"scale",
				"Scale",
				"The value is the volts, pulses or centimetres times this, plus the offset.",
			),
			initial: 1,
		}),
		offset: numberField({ ...about("offset", "Offset", ""), initial: 0 }),
		unit: textField({
			...about("unit", "Unit", "Such as L, mm or kWh."),
			maxBytes: MAX_UNIT_BYTES,
			check: checkLine,
		}),
		dry: integerField({
			...about("dry", "Dry point", "The probe's voltage in air."),
			...MILLIVOLTS,
			initial: 2400,
		}),
		wet: integerField({
			...about("wet", "Wet point", "The probe's voltage in water."),
			...MILLIVOLTS,
			initial: 1100,
		}),
		cleanAir: integerField({
			...about("cleanAir", "Clean air", "The voltage outdoors, once the sensor has run for a day."),
			...MILLIVOLTS,
			initial: 400,
		}),
	};
	const pathOf = (name: string): string => (name === "pin" ? `pins.${group}` : `${group}.${name}`);
	return defineSection({
		title: `Sensor ${number}`,
		view: "sensors",
		repeats: number > 1 ? "Sensor 1" : undefined,
		fields: Object.fromEntries(
			Object.entries(fields).map(([name, field]) => [pathOf(name), field]),
		),
	});
}

export const SENSOR_SECTIONS: readonly Section[] = Object.freeze(
	Array.from({ length: MAX_SENSORS }, (_, index) => sectionOf(index + 1)),
);

export function chosenSensors(read: SettingsReader): Chosen[] {
	const chosen: Chosen[] = [];
	for (let number = 1; number <= MAX_SENSORS; number++) {
		const group = groupOf(number);
		const values = read(SENSOR_SECTIONS[number - 1]);
		const value = <T>(name: string): T => values[`${group}.${name}`] as T;
		const sensor = value("kind") ? findSensor(value("kind")) : undefined;
		if (!sensor) continue;
		// What was set for another kind before is hidden now, and must not act.
		const isScaled = takes(sensor, "scale");
		const address = hexDigits(value("address"));
		const options = {
			pin: values[`pins.${group}`] as number,
			address: address.length === (sensor.addresses ? 2 : 16) ? address : "",
			scale: isScaled ? value<number>("scale") : 1,
			offset: isScaled ? value<number>("offset") : 0,
			unit: isScaled ? value<string>("unit") : "",
			dry: value<number>("dry"),
			wet: value<number>("wet"),
			cleanAir: value<number>("cleanAir"),
			inverted: value<boolean>("inverted"),
		};
		chosen.push({ number, sensor, name: value("name"), options });
	}
	return chosen;
}
