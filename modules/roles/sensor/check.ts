import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import type { PinNeed } from "signalbox/roles/role";
import { NO_PIN } from "signalbox/settings/fields";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import { MAX_WATCHED_IN_SLEEP } from "signalbox/system/lifecycle";
import { type Chosen, chosenSensors, groupOf } from "./sensor-settings";
import { REPORT_SETTINGS, SENSOR_WIRING_SETTINGS } from "./settings";

const NEEDS = Object.freeze({
	input: undefined,
	switch: "pull-up",
	"two-way": "output",
	shared: "shared",
} as const);

export function pinNeeds(read: SettingsReader): PinNeed[] {
	const sleeps = read(POWER_SETTINGS)["power.sleep"];
	return chosenSensors(read).flatMap(({ number, sensor: { wire, watches } }) => {
		const [pin, by] = [`pins.${groupOf(number)}`, `${groupOf(number)}.kind`];
		const need = wire && NEEDS[wire];
		const needs: PinNeed[] = need ? [{ pin, by, need }] : [];
		if (watches && sleeps)
			needs.push({ pin, by, need: "wake" }, { pin, by: "power.sleep", need: "wake" });
		return needs;
	});
}

export function checkSensors(read: SettingsReader): FieldError[] {
	const chosen = chosenSensors(read);
	const errors = chosen.flatMap((each) => checkOne(each, chosen));
	const watched = chosen.filter(({ sensor }) => sensor.watches);
	if (read(POWER_SETTINGS)["power.sleep"] && watched.length > MAX_WATCHED_IN_SLEEP) {
		const why = `cannot be on with more than ${MAX_WATCHED_IN_SLEEP} contacts, PIRs and counters`;
		errors.push(fieldError("power.sleep", why));
	}
	const { "pins.output": output, "output.safeAfter": minutes } = read(SENSOR_WIRING_SETTINGS);
	if (output !== NO_PIN && 60 * minutes <= read(REPORT_SETTINGS)["sensor.interval"])
		errors.push(fieldError("output.safeAfter", "must be longer than sensor.interval"));
	return errors;
}

function checkOne({ number, sensor, options }: Chosen, all: readonly Chosen[]): FieldError[] {
	const group = groupOf(number);
	if (sensor.options?.includes("dry") && options.dry === options.wet)
		return [fieldError(`${group}.wet`, "must differ from the dry point")];
	if (sensor.watches === "pulses" && options.scale <= 0)
		return [fieldError(`${group}.scale`, "must be above 0 for a counter")];
	const isOnSameBus = (other: Chosen): boolean =>
		sensor.wire === "shared" ? other.options.pin === options.pin : sensor.addresses !== undefined;
	const twin = all.find((other) => {
		const addresses = [options.address, other.options.address];
		const isApart = !addresses.includes("") && addresses[0] !== addresses[1];
		return other.number < number && other.sensor === sensor && isOnSameBus(other) && !isApart;
	});
	if (!twin) return [];
	const why = `and ${groupOf(twin.number)}.address must both be set, and differ, to tell the two apart`;
	return [fieldError(`${group}.address`, why)];
}
