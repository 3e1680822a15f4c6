import type { Using } from "signalbox/roles/role";

export const LORAWAN_USES = Object.freeze([
	"airtime",
	"backlog",
	"battery",
	"changed",
	"clock",
	"faults",
	"inbox",
	"installFile",
	"life",
	"log",
	"network",
	"settings",
	"showMessage",
	"store",
	"time",
] as const);
export type LinkServices = Using<typeof LORAWAN_USES>;

/** Of an uplink that is text. */
export const TEXT_PORT = 3;
