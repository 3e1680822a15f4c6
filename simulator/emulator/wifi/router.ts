import type { Scheduler } from "../../chips/scheduler";
import type { Router } from "../../host/wifi";
import type { Lan } from "../../lan/lan";
import type { WiFiAir, WiFiPeer } from "./air";
import { Association } from "./association";
import { Capability, Element, EVERYONE, element, type Frame, Kind, RATES, words } from "./frames";
import { answerAsRouter, ROUTER_ADDRESS } from "./router-services";
import { Tap } from "./tap";
import { Authenticator, CCMP, securityElement } from "./wpa2";

const MAC = Buffer.from("025b00000001", "hex");
const CHANNEL = 6;
/** A board that uses 40 MHz is tuned so far from its channel. */
const WIDE_CHANNEL_OFFSET = 2;
/** In units of 1,024 µs. */
const BEACON_INTERVAL = 100;
const CAPABILITIES = Capability.accessPoint | Capability.privacy;
const FIRST_STATION = 0xc001;
const HANDSHAKE_DELAY_MS = 20;
const HANDSHAKE_LIMIT_MS = 1000;
const HANDSHAKE_TIMED_OUT = 15;

/** The owner's router, with WPA2. Behind it is Linux, at the router's address. */
export class WiFiRouter implements WiFiPeer {
	isOn = true;
	readonly #air: WiFiAir;
	readonly #time: Scheduler;
	readonly #lan: Lan;
	readonly #network: Router;
	readonly #tap = new Tap("router", MAC, ROUTER_ADDRESS, (ethernet) =>
		this.#association?.send(ethernet),
	);
	#association: Association | undefined;

	constructor(air: WiFiAir, time: Scheduler, lan: Lan, network: Router) {
		this.#air = air;
		this.#time = time;
		this.#lan = lan;
		this.#network = network;
		air.peers.add(this);
		this.#beacon();
	}

	hear(frame: Frame, channel: number): void {
		const { kind, receiver, sender } = frame;
		if (!this.isOn || Math.abs(channel - CHANNEL) > WIDE_CHANNEL_OFFSET) return;
		if (kind === Kind.probe) this.#describe(Kind.probeAnswer, sender);
		if (!receiver.equals(MAC)) return;
		if (kind === Kind.authenticate) this.#manage(Kind.authenticate, sender, words(0, 2, 0));
		if (kind === Kind.associate) this.#associate(sender);
		if (kind === Kind.deauthenticate || kind === Kind.disassociate) this.#association = undefined;
		const ethernet = this.#association?.receive(frame);
		if (!ethernet) return;
		const answer = answerAsRouter(this.#lan, MAC, ethernet);
		if (answer) this.#association?.send(answer);
		else this.#tap.write(ethernet);
	}

	close(): Promise<void> {
		return this.#tap.close();
	}

	#associate(station: Buffer): void {
		const handshake = new Authenticator({ ...this.#network, accessPoint: MAC, station });
		const association = new Association({
			own: MAC,
			board: station,
			weAreTheRouter: true,
			handshake,
			transmit: (frame) => this.#transmit(frame),
		});
		const { now } = this.#time;
		this.#association = association;
		this.#manage(Kind.associated, station, words(CAPABILITIES, 0, FIRST_STATION), RATES);
		this.#time.at(now + HANDSHAKE_DELAY_MS, () => association.sendHandshake(handshake.begin()));
		this.#time.at(now + HANDSHAKE_LIMIT_MS, () => {
			if (this.#association === association && !association.isOpen)
				this.#manage(Kind.deauthenticate, station, words(HANDSHAKE_TIMED_OUT));
		});
	}

	#beacon(): void {
		this.#describe(Kind.beacon, EVERYONE);
		this.#time.at(this.#time.now + 1.024 * BEACON_INTERVAL, () => this.#beacon());
	}

	#describe(kind: number, receiver: Buffer): void {
		const timestamp = Buffer.alloc(8);
		timestamp.writeUIntLE(Math.round(1000 * this.#time.now), 0, 6);
		this.#manage(
			kind,
			receiver,
			timestamp,
			words(BEACON_INTERVAL, CAPABILITIES),
			element(Element.name, Buffer.from(this.#network.ssid)),
			RATES,
			element(Element.channel, [CHANNEL]),
			element(Element.traffic, [0, 1, 0, 0]),
			securityElement(CCMP),
		);
	}

	#manage(kind: number, receiver: Buffer, ...parts: Buffer[]): void {
		const body = Buffer.concat(parts);
		this.#transmit({ kind, flags: 0, receiver, sender: MAC, third: MAC, body });
	}

	#transmit(frame: Frame): void {
		if (this.isOn) this.#air.sendToBoard(CHANNEL, frame);
	}
}
