import { PeerField } from "signalbox/links/peer-link";
import { defineSection } from "signalbox/settings/section";

export const METER_LINK_SETTINGS = defineSection({
	title: "Direct link",
	fields: {
		"meter.frequency": PeerField.frequency,
		"meter.spreadingFactor": PeerField.spreadingFactor,
		"meter.bandwidth": PeerField.bandwidth,
		"meter.power": PeerField.power,
	},
});
