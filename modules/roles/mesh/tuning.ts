import { type PeerTuning, peerTuning } from "signalbox/links/peer-link";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { bandOf, type Region } from "signalbox/lorawan/region";
import { findRegion } from "signalbox/lorawan/region-list";
import { meshCoreTuning } from "signalbox/mesh/clients/meshcore";
import { meshtasticTuning } from "signalbox/mesh/clients/meshtastic";
import { DEFAULT_RADIO_SETTINGS, type Radio } from "signalbox/radio/radio";
import type { Services } from "./chat-role";
import { MESH_SETTINGS } from "./settings";

const MEGAHERTZ = 1e6;
/** From the region's usual frequency, nearest first. */
const STEPS = Object.freeze([0, -1, 1, -2, 2, -3, 3]);

/** The radio's settings for the chosen network, or why nothing may be sent. */
export function meshTuning(services: Services, radio: Radio | undefined): PeerTuning | string {
	const values = services.settings.of(MESH_SETTINGS);
	const { "mesh.network": network, "mesh.frequency": chosen, "mesh.power": power } = values;
	const region = findRegion(services.settings.get(REGION_SETTINGS, "lorawan.region"));
	if (!region || network === "signalbox") {
		const meetsStock = region !== undefined && values["mesh.meetStock"];
		if (meetsStock && chosen % MEGAHERTZ !== 0)
			return `Stock nodes take whole MHz only, not ${chosen / MEGAHERTZ}`;
		return peerTuning(services, radio, {
			frequency: chosen || (meetsStock ? wholeMegahertz(region) : 0),
			spreadingFactor: values["mesh.spreadingFactor"],
			power,
			crcOptional: !values["mesh.requireCrc"],
		});
	}
	const usual =
		network === "meshcore"
			? meshCoreTuning(region.name, values["mesh.meshcorePreset"])
			: meshtasticTuning(region.name, values["mesh.meshtasticPreset"]);
	const frequency = chosen || usual.frequency;
	if (frequency === 0) return `Set mesh.frequency: this network has no usual one in ${region.name}`;
	return peerTuning(services, radio, { ...usual, frequency, power });
}

/** The nearest of those with the most generous duty cycle. */
function wholeMegahertz(region: Region): number {
	const half = DEFAULT_RADIO_SETTINGS.bandwidth / 2;
	const dutyCycleAt = (frequency: number): number => {
		const band = bandOf(region, frequency);
		const fits = band && frequency - half >= band.low && frequency + half <= band.high;
		return fits ? band.dutyCycle : 0;
	};
	return STEPS.map(
		(step) => MEGAHERTZ * (Math.round(region.peerFrequency / MEGAHERTZ) + step),
	).reduce((best, frequency) => (dutyCycleAt(frequency) > dutyCycleAt(best) ? frequency : best));
}
