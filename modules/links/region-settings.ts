import { REGIONS } from "signalbox/lorawan/region-list";
import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

/** The larger countries of each plan, by the LoRaWAN Regional Parameters. */
const COUNTRIES: Readonly<Record<string, string>> = Object.freeze({
	EU868: "Europe, the UK, Turkey, South Africa, Saudi Arabia and the Emirates",
	EU433: "Europe, for a board with a 433 MHz radio",
	US915: "the USA, Canada and Mexico",
	AU915: "Australia, New Zealand, Brazil, Argentina, Chile, Colombia and Peru",
	"AS923-1": "Japan, Singapore, Malaysia, Thailand, Taiwan and Hong Kong",
	"AS923-2": "Indonesia and Vietnam",
	"AS923-3": "the Philippines",
	"AS923-4": "Israel",
	IN865: "India",
	KR920: "South Korea",
	RU864: "Russia",
	CN470: "China",
});

export const REGION_SETTINGS = defineSection({
	title: "Region",
	fields: {
		"lorawan.region": choiceField({
			label: "Region",
			help: "Where the board is. It sets the airtime and power limits of every role, and nothing is sent until it is chosen.",
			choices: ["", ...REGIONS.map((region) => region.name)],
			titles: [
				"Not chosen",
				...REGIONS.map(({ name }) => (COUNTRIES[name] ? `${name}: ${COUNTRIES[name]}` : name)),
			],
			initial: "",
		}),
	},
});
