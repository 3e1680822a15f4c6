import { integerField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { LoRaWanLink } from "./lorawan-link";
import { LORAWAN_SETTINGS } from "./lorawan-settings";
import type { Role } from "./role";

export const SENSOR_SETTINGS = defineSection({
	title: "Sensor",
	roles: ["sensor"],
	fields: {
		"lorawan.interval": integerField({
			label: "Interval",
			help: "Time between uplinks. It grows if the duty cycle demands it.",
			unit: "s",
			min: 20,
			max: 86_400,
			initial: 300,
		}),
	},
});

const PORT = 1;
const BATTERY_CHANNEL = 1;
/** Cayenne LPP's analogue input: signed, big-endian, in hundredths. */
const ANALOG_INPUT = 0x02;

/** Reports the battery voltage as Cayenne LPP. */
export const SENSOR: Role = Object.freeze<Role>(
	{
		name: "sensor",
		restartsOn: [LORAWAN_SETTINGS, SENSOR_SETTINGS],
		start: (services, radio) =>
			new LoRaWanLink(services, radio, {
				port: PORT,
				interval: services.settings.of(SENSOR_SETTINGS)["lorawan.interval"] * 1000,
				payload() {
					const reading = services.battery.read();
					if (!reading) return new Uint8Array(0);
					const hundredths = Math.round(reading.millivolts / 10);
					return Uint8Array.of(BATTERY_CHANNEL, ANALOG_INPUT, hundredths >> 8, hundredths);
				},
			}),
	},
	true,
);
