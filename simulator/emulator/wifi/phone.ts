import type { WiFiAir, WiFiPeer } from "./air";
import { Association } from "./association";
import {
	BEACON_FIELDS_BYTES,
	Capability,
	Element,
	element,
	type Frame,
	findElement,
	Kind,
	RATES,
	words,
} from "./frames";
import { Tap } from "./tap";
import { Supplicant, securityElement } from "./wpa2";

export const ACCESS_POINT_ADDRESS = "192.168.4.1";
export const PHONE_ADDRESS = "192.168.4.2";

interface AccessPoint {
	readonly ssid: string;
	readonly mac: Buffer;
	readonly channel: number;
	/** What to ask it for. */
	readonly security: Buffer;
}

const MAC = Buffer.from("025b00000002", "hex");
const LISTEN_INTERVAL = 1;
/** An attempt to join is made again after so many beacons. */
const BEACONS_TO_JOIN = 20;

/** A phone that joins the board's own access point. It is Linux, with a fixed address. */
export class Phone implements WiFiPeer {
	/** Each network that the board has offered, and whether it had a password. */
	readonly seen = new Map<string, boolean>();
	readonly #air: WiFiAir;
	readonly #tap = new Tap("phone", MAC, PHONE_ADDRESS, (ethernet) =>
		this.#association?.send(ethernet),
	);
	#password: string | undefined;
	#accessPoint: AccessPoint | undefined;
	#association: Association | undefined;
	#beacons = 0;

	constructor(air: WiFiAir) {
		this.#air = air;
		air.peers.add(this);
	}

	get isJoined(): boolean {
		return this.#association?.isOpen ?? false;
	}

	/** Joins anew at the next beacon, and again whenever the board sends it away. */
	join(password: string): void {
		this.#password = password;
		this.#association = undefined;
		this.#beacons = 0;
	}

	hear(frame: Frame, channel: number): void {
		const { kind, receiver, sender } = frame;
		if (kind === Kind.beacon) this.#onBeacon(frame, channel);
		const accessPoint = this.#accessPoint;
		const isForUs = receiver.equals(MAC) || (receiver[0] & 1) === 1;
		if (!isForUs || !accessPoint?.mac.equals(sender)) return;
		const { ssid, security } = accessPoint;
		if (kind === Kind.authenticate) {
			const fields = words(Capability.accessPoint | Capability.privacy, LISTEN_INTERVAL);
			const name = element(Element.name, Buffer.from(ssid));
			this.#manage(accessPoint, Kind.associate, Buffer.concat([fields, name, RATES, security]));
		}
		if (kind === Kind.associated) this.#associate(accessPoint);
		if (kind === Kind.deauthenticate || kind === Kind.disassociate) this.#association = undefined;
		const ethernet = this.#association?.receive(frame);
		if (ethernet) this.#tap.write(ethernet);
	}

	close(): Promise<void> {
		return this.#tap.close();
	}

	#onBeacon({ sender, body }: Frame, channel: number): void {
		const elements = body.subarray(BEACON_FIELDS_BYTES);
		const ssid = String(findElement(elements, Element.name));
		const offered = findElement(elements, Element.security);
		this.seen.set(ssid, offered !== undefined);
		if (!offered) return;
		const security = securityElement(offered.subarray(2, 6));
		this.#accessPoint = { ssid, mac: sender, channel, security };
		if (this.#password && !this.isJoined && this.#beacons++ % BEACONS_TO_JOIN === 0)
			this.#manage(this.#accessPoint, Kind.authenticate, words(0, 1, 0));
	}

	#associate({ ssid, mac, security }: AccessPoint): void {
		const parties = { ssid, password: this.#password ?? "", accessPoint: mac, station: MAC };
		this.#association = new Association({
			own: MAC,
			board: mac,
			weAreTheRouter: false,
			handshake: new Supplicant(parties, security),
			// The access point follows the board's station to the router's channel.
			transmit: (frame) => this.#air.sendToBoard(this.#accessPoint?.channel ?? 0, frame),
		});
	}

	#manage({ mac, channel }: AccessPoint, kind: number, body: Buffer): void {
		this.#air.sendToBoard(channel, {
			kind,
			flags: 0,
			receiver: mac,
			sender: MAC,
			third: mac,
			body,
		});
	}
}
