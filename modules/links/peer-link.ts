import { allowedPower, bandOf, type Region } from "signalbox/lorawan/region";
import { findRegion } from "signalbox/lorawan/region-list";
import type { Band } from "signalbox/radio/airtime";
import {
	DEFAULT_RADIO_SETTINGS,
	MAX_PAYLOAD_LENGTH,
	type Radio,
	type RadioSettings,
} from "signalbox/radio/radio";
import { timeOnAir } from "signalbox/radio/time-on-air";
import type { Services } from "signalbox/roles/role";
import { choiceField, frequencyField, integerField } from "signalbox/settings/fields";
import { REGION_SETTINGS } from "./region-settings";

export interface PeerTuning {
	readonly radio: Radio;
	readonly region: Region;
	readonly band: Band;
	readonly settings: RadioSettings;
}

/** The fields that every role with a frequency of its own has. */
export const PeerField = Object.freeze(
	{
		frequency: frequencyField({
			label: "Frequency",
			help: "In MHz. Empty uses the region's usual one.",
		}),
		power: integerField({
			label: "Power",
			help: "The region's limit applies on top.",
			unit: "dBm",
			min: 2,
			max: 22,
			initial: 17,
			place: "advanced",
		}),
		spreadingFactor: integerField({
			label: "Spreading factor",
			help: "Each step reaches a little further, and takes twice the time.",
			min: 7,
			max: 12,
			initial: 9,
		}),
		bandwidth: choiceField({
			label: "Bandwidth",
			help: "In kHz.",
			choices: ["7.8", "10.4", "15.6", "20.8", "31.25", "41.7", "62.5", "125", "250", "500"],
			initial: "125",
			place: "advanced",
		}),
	},
	true,
);

export function hertz(kilohertz: string): number {
	return Math.round(1000 * Number(kilohertz));
}

/** The wanted settings within the region's rules, or why nothing may be sent. Frequency 0 is the region's. */
export function peerTuning(
	services: Pick<Services, "settings">,
	radio: Radio | undefined,
	wanted: Partial<RadioSettings>,
): PeerTuning | string {
	const region = findRegion(services.settings.get(REGION_SETTINGS, "lorawan.region"));
	if (!radio) return "No radio";
	if (!region) return "Choose a region";
	const settings = {
		...DEFAULT_RADIO_SETTINGS,
		...wanted,
		frequency: wanted.frequency || region.peerFrequency,
	};
	const { frequency, bandwidth } = settings;
	const band = bandOf(region, frequency);
	if (!band || frequency - bandwidth / 2 < band.low || frequency + bandwidth / 2 > band.high) {
		return `${frequency / 1e6} MHz, ${bandwidth / 1000} kHz wide, is not within a band of ${region.name}`;
	}
	const { minPower, maxContinuousPower } = radio.traits;
	settings.power = Math.max(
		minPower,
		Math.min(settings.power, allowedPower(region, band), maxContinuousPower),
	);
	return { radio, region, band, settings };
}

export const DWELL_MS = 400;

/** In bytes. Some regions limit a frame's time on the air. */
export function longestFrame({ region, settings }: PeerTuning): number {
	if (region.dwellTime !== "always" || settings.bandwidth >= 500_000) return MAX_PAYLOAD_LENGTH;
	let [fits, tooLong] = [0, MAX_PAYLOAD_LENGTH + 1];
	while (tooLong - fits > 1) {
		const length = (fits + tooLong) >> 1;
		if (timeOnAir(settings, length) > DWELL_MS) tooLong = length;
		else fits = length;
	}
	return fits;
}
