import { hertz, peerTuning } from "signalbox/links/peer-link";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import type { RadioSettings } from "signalbox/radio/radio";
import { declareRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import type { Settings } from "signalbox/settings/settings";
import { PRESETS, STATION_ID_SETTINGS, TUNING_SETTINGS } from "./settings";
import { LEAD, TERMINAL_USES, TerminalRole } from "./terminal";

const HASVIOLET_FREQUENCY = 911_250_000;

function wantedSettings(settings: Settings): Partial<RadioSettings> {
	const values = settings.of(TUNING_SETTINGS);
	const usual =
		settings.get(REGION_SETTINGS, "lorawan.region") === "US915" ? HASVIOLET_FREQUENCY : 0;
	const common = {
		frequency: values["terminal.frequency"] || usual,
		power: values["terminal.power"],
	};
	if (values["terminal.preset"] !== "custom") {
		const [bandwidth, spreadingFactor, codingRate] = PRESETS[values["terminal.preset"]];
		return { ...common, bandwidth, spreadingFactor, codingRate, syncWord: LEAD, crc: false };
	}
	return {
		...common,
		bandwidth: hertz(values["terminal.bandwidth"]),
		spreadingFactor: values["terminal.spreadingFactor"],
		codingRate: values["terminal.codingRate"],
		syncWord: values["terminal.syncWord"],
		preamble: values["terminal.preamble"],
		crc: values["terminal.crc"],
		invertIq: values["terminal.invertIq"],
	};
}

declareRole({
	name: "terminal",
	title: "LoRa terminal",
	summary: "Sends and shows raw LoRa frames, as HASviolet does, and tests the range.",
	settings: [TUNING_SETTINGS, STATION_ID_SETTINGS],
	setUp: [],
	uses: TERMINAL_USES,
	messages: { hint: "“To” takes a call sign.", isChat: true },
	restartsOn: [REGION_SETTINGS, TUNING_SETTINGS],
	start(services, radio) {
		const tuning = peerTuning(services, radio, wantedSettings(services.settings));
		return typeof tuning === "string"
			? idleRole("Terminal", tuning)
			: new TerminalRole(services, tuning);
	},
});
