// What the test network knows of a device. All of it is plain JSON, and bytes are hex.

export interface Credentials {
	readonly board: string;
	readonly devEui: string;
	readonly joinEui: string;
	readonly appKey: string;
	/** Makes it a LoRaWAN 1.1 device. */
	readonly nwkKey?: string;
	/** Without it, the region follows from the frequency of the join. */
	readonly region?: string;
}

export interface QueuedDownlink {
	readonly port?: number;
	readonly hex?: string;
	readonly mac?: string;
	readonly confirmed?: boolean;
}

export interface Uplink {
	readonly time: number;
	readonly fCnt: number;
	readonly port: number | null;
	readonly hex: string;
	/** From FOpts or port 0. */
	readonly mac: string;
	readonly confirmed: boolean;
	readonly ack: boolean;
	readonly adrAckReq: boolean;
	readonly classB: boolean;
	readonly frequency: number;
	readonly sf: number;
	readonly dataRate: number;
	readonly power: number;
	/** How often it was heard. */
	copies: number;
}

/** How the network treats one device. Tests change it at any time. */
export interface Policy {
	window: 1 | 2;
	rxDelay: number;
	rx1Offset: number;
	rx2DataRate: number | undefined;
	cfList: boolean;
	answersJoins: boolean;
	answersUplinks: boolean;
}

export interface Windows {
	/** Seconds. */
	delay: number;
	rx1Offset: number;
	rx2Frequency: number;
	rx2DataRate: number;
	/** By channel, where DlChannelReq has moved them. */
	rx1Frequencies: Record<number, number>;
	downlinkDwell: boolean;
}

export interface SessionKeys {
	readonly devAddr: string;
	readonly appSKey: string;
	readonly nwkSKey: string;
	/** These two are there in LoRaWAN 1.1 only. */
	readonly sNwkSIntKey?: string;
	readonly nwkSEncKey?: string;
}

export interface Session extends SessionKeys {
	readonly region: string;
	readonly windows: Windows;
	readonly channels: (number | null)[];
	nextFCntUp: number;
	/** The second counts application downlinks in LoRaWAN 1.1. */
	readonly fCntDown: [number, number];
	lastConfirmedDown: number;
	/** Once the device has asked for ping slots. */
	pings?: { periodicity: number; frequency?: number; dataRate?: number };
	/** Its last uplink said that it keeps them. */
	isClassB?: boolean;
	/** MAC commands that were sent and wait for their answer. */
	asked: string[];
}

export interface Device extends Credentials {
	readonly policy: Policy;
	readonly uplinks: Uplink[];
	readonly queue: QueuedDownlink[];
	/** Why frames from this device were dropped. */
	readonly refusals: string[];
	/** The type of each Rejoin-Request. */
	readonly rejoins: number[];
	lastDevNonce: number;
	joinNonce: number;
	session: Session | undefined;
}

const MAX_REMEMBERED = 1000;

export function remember<T>(list: T[], item: T): void {
	if (list.push(item) > MAX_REMEMBERED) list.shift();
}

export function newDevice(credentials: Credentials): Device {
	return {
		...credentials,
		policy: {
			window: 1,
			rxDelay: 1,
			rx1Offset: 0,
			rx2DataRate: undefined,
			cfList: true,
			answersJoins: true,
			answersUplinks: true,
		},
		uplinks: [],
		queue: [],
		refusals: [],
		rejoins: [],
		lastDevNonce: -1,
		joinNonce: 0,
		session: undefined,
	};
}
