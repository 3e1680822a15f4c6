import type { Region } from "./region";
import { EU868 } from "./regions/eu868";
import { US915 } from "./regions/us915";

export const REGIONS: readonly Region[] = Object.freeze([EU868, US915]);

export function findRegion(name: string): Region | undefined {
	return REGIONS.find((region) => region.name === name);
}
