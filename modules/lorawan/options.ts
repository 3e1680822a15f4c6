import type { AirtimeLedger } from "signalbox/radio/airtime";
import type { Radio } from "signalbox/radio/radio";
import type { Clock } from "signalbox/system/clock";
import type { Store } from "signalbox/system/store";
import type { LoRaWanError } from "./errors";
import type { OtaaKeys } from "./join-frames";
import type { Region } from "./region";

/** Hex, most significant byte first. */
export interface AbpKeys {
	readonly devAddr: string;
	readonly appSKey: string;
	/** FNwkSIntKey in LoRaWAN 1.1. */
	readonly nwkSKey: string;
	/** These two are given for LoRaWAN 1.1 only. */
	readonly sNwkSIntKey?: string;
	readonly nwkSEncKey?: string;
}

export interface Downlink {
	readonly port: number;
	readonly payload: Uint8Array;
	readonly rssi: number;
	readonly snr: number;
}

export interface LinkCheck {
	/** dB above the least that the best gateway could have understood. */
	readonly margin: number;
	readonly gateways: number;
}

export interface LoRaWanOptions {
	readonly radio: Radio;
	readonly store: Store;
	readonly clock: Clock;
	readonly airtime: AirtimeLedger;
	readonly region: Region;
	readonly keys: OtaaKeys | AbpKeys;
	/** In US915, AU915 and CN470: the gateway's eight channels, from 1. Without it, all are tried. */
	readonly subBand?: number;
	/** Listen between uplinks too. */
	readonly classC?: boolean;
	/** Turns ADR off, and sends at this data rate where the channels allow it. */
	readonly dataRate?: number;
	/** Listen before talking, with this many dBm as "taken", where the region does not say so. */
	readonly listenThreshold?: number;
	/** Percent, or "external". Without it, the network is told that the level is unknown. */
	battery?(): number | "external" | undefined;
	onJoined?(): void;
	onDownlink?(downlink: Downlink): void;
	onLinkCheck?(check: LinkCheck): void;
	/** The network's time, as Unix ms. */
	onTime?(now: number): void;
	/** Something that `status` or `idleFor` reports has changed. */
	onChanged?(): void;
	/** For errors that no call is waiting for. */
	onError?(error: LoRaWanError): void;
}

export type UplinkResult =
	| { readonly outcome: "sent" | "acknowledged" | "unacknowledged" }
	| { readonly outcome: "failed"; readonly error: LoRaWanError };

export interface UplinkOptions {
	readonly confirmed?: boolean;
	/** The uplink's receive windows have closed, or it could not be sent after all. */
	onDone?(result: UplinkResult): void;
}

export interface LoRaWanStatus {
	readonly state: "idle" | "joining" | "joined";
	readonly joinAttempts: number;
	readonly devAddr: string | null;
	readonly version: "1.0" | "1.1" | null;
	readonly dataRate: number | null;
	/** 0 for FSK. */
	readonly spreadingFactor: number | null;
	readonly fCntUp: number;
	readonly fCntDown: number;
	/** Uplinks since the network last answered one. */
	readonly unanswered: number;
	/** Of the last frame from the network. */
	readonly rssi: number | null;
	readonly snr: number | null;
}
