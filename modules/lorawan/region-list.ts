import type { Region } from "./region";
import { AS923_GROUPS } from "./regions/as923";
import { AU915 } from "./regions/au915";
import { CN470 } from "./regions/cn470";
import { EU433 } from "./regions/eu433";
import { EU868 } from "./regions/eu868";
import { IN865 } from "./regions/in865";
import { KR920 } from "./regions/kr920";
import { RU864 } from "./regions/ru864";
import { US915 } from "./regions/us915";

export const REGIONS: readonly Region[] = Object.freeze([
	EU868,
	EU433,
	US915,
	AU915,
	...AS923_GROUPS,
	IN865,
	KR920,
	RU864,
	CN470,
]);

export function findRegion(name: string): Region | undefined {
	return REGIONS.find((region) => region.name === name);
}
