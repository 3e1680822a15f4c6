import { REGIONS } from "signalbox/lorawan/region-list";
import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const REGION_SETTINGS = defineSection({
	title: "Region",
	fields: {
		"lorawan.region": choiceField({
			label: "Region",
			help: "Where the board is. It sets the airtime and power limits of every role, and nothing is sent until it is chosen.",
			choices: ["", ...REGIONS.map((region) => region.name)],
			initial: "",
		}),
	},
});
