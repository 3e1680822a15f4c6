import type { AirtimeLedger } from "signalbox/radio/airtime";
import type { Packet, Radio } from "signalbox/radio/radio";
import type { Clock } from "signalbox/system/clock";
import type { Store } from "signalbox/system/store";
import type { Beacon } from "./beacon";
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
	/** The next uplink acknowledges it. */
	readonly confirmed?: boolean;
	/** The id of the multicast group that it was sent to, if it was. */
	readonly group?: number;
}

export interface HeardBeacon extends Beacon, Pick<Packet, "rssi" | "snr"> {
	readonly frequency: number;
	readonly dataRate: number;
}

export interface BeaconStatus {
	/** A device that is coasting has missed the last beacon, and keeps its ping slots by its own clock. */
	readonly state: "searching" | "locked" | "coasting";
	readonly beacons: number;
	/** By how much the board's clock runs fast, once that is measured. */
	readonly driftPpm: number | null;
}

/** A time in which a group is sent to. Times are GPS ms. */
export interface MulticastSession {
	readonly address: number;
	readonly startsAt: number;
	readonly endsAt: number;
	/** In class B, 0 is the region's own. */
	readonly frequency: number;
	readonly dataRate: number;
	/** Of the ping slots. Without it, the session is in class C. */
	readonly periodicity?: number;
}

/** What a device needs of its multicast groups. `MulticastGroups` is one. */
export interface Multicast {
	readonly sessions: readonly MulticastSession[];
	/** Undefined while the time is unknown. */
	readonly gpsNow: number | undefined;
	/** Returns whether the packet was for one of the groups. */
	receive(packet: Packet): boolean;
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
	/** Class B, with a ping slot about every two to the power of this seconds: from 0 to 7. */
	readonly pingPeriodicity?: number;
	readonly multicast?: Multicast;
	/** For a certification test alone: uplinks may use port 224, and the duty cycle can be lifted. */
	readonly underTest?: { readonly ignoresDutyCycle: boolean };
	/** Turns ADR off, and sends at this data rate where the channels allow it. */
	readonly dataRate?: number;
	/** Listen before talking, with this many dBm as "taken", where the region does not say so. */
	readonly listenThreshold?: number;
	/**
	 * For a processor that sleeps through an exchange: the share by which its clock may then be off,
	 * such as 0.01. The windows are widened by that, and its timers are trusted to be punctual.
	 */
	readonly clockError?: number;
	/** Percent, or "external". Without it, the network is told that the level is unknown. */
	battery?(): number | "external" | undefined;
	onJoined?(): void;
	onDownlink?(downlink: Downlink): void;
	onLinkCheck?(check: LinkCheck): void;
	/** The network's time, as Unix ms. */
	onTime?(now: number): void;
	/** After two hours of missed beacons, class B is lost until the next one is found. */
	onBeacon?(beacon: HeardBeacon | "missed" | "lost"): void;
	/** A downlink has acknowledged a confirmed uplink. */
	onAcknowledged?(port: number | undefined): void;
	/** Something that `status` or `idleFor` reports has changed. */
	onChanged?(): void;
	/** For errors that no call is waiting for. */
	onError?(error: LoRaWanError): void;
}

/** The options that can be changed while the device runs. */
export type LiveOptions = Pick<LoRaWanOptions, "classC" | "pingPeriodicity" | "dataRate">;

export type UplinkResult =
	| { readonly outcome: "sent" | "acknowledged" | "unacknowledged" }
	| { readonly outcome: "failed"; readonly error: LoRaWanError };

export interface UplinkOptions {
	readonly confirmed?: boolean;
	/** Writes the time into the payload at the last moment. Such an uplink is never repeated. */
	stamp?(payload: Uint8Array, airtime: number): void;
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
	/** Only while class B or a multicast session needs the beacon. */
	readonly beacon?: BeaconStatus;
}
