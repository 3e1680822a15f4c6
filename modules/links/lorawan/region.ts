import type { Region } from "signalbox/lorawan/region";

/** The Regional Parameters that came with LoRaWAN 1.0.2 differ from today's in their dwell times. */
export function regionForVersion(region: Region, version: string): Region {
	if (version !== "1.0.2") return region;
	if (region.name.startsWith("AS923")) return { ...region, downlinkDwell: true };
	if (region.name === "AU915") return { ...region, dwellTime: undefined };
	return region;
}
