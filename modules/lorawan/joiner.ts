import type { Packet } from "signalbox/radio/radio";
import { randomFraction } from "signalbox/system/entropy";
import { adaptToChannels, canUse } from "./adr";
import { applyCfList, subBandToTry } from "./channels";
import type { LoRaWanError } from "./errors";
import { uplinkAirtime } from "./exchange";
import { joinSpacing } from "./join-backoff";
import { JOIN, JoinCodec, type JoinRequest, type OtaaKeys } from "./join-frames";
import type { LoRaWanOptions } from "./options";
import { type DataRate, isDownlinkRate, KEEP_DATA_RATE } from "./region";
import { defaultParameters, type LinkParameters, newSession, type Session } from "./session";
import type { SessionStore } from "./session-store";
import type { Transmission } from "./transmitter";

/** Times are the clock's. */
export interface JoinProgress {
	readonly startedAt: number;
	attempts: number;
	nextAt: number;
}

export interface JoinOwner {
	readonly owner: string;
	/** The session is stored, and replaces any other. */
	onSession(session: Session, accept: Packet): void;
	onDone(error?: LoRaWanError): void;
}

const JOIN_REQUEST_LENGTH = 23;
const LONGEST_REJOIN_REQUEST = 24;
const JOIN_ACCEPT_DELAY = 5000;
const FAILURE_RETRY_MS = 60_000;

/** Makes the transmissions of over-the-air activation, and sessions of their answers. */
export class Joiner {
	readonly #options: LoRaWanOptions;
	readonly #store: SessionStore;
	readonly #owner: JoinOwner;
	readonly #codec: JoinCodec;

	constructor(options: LoRaWanOptions, keys: OtaaKeys, store: SessionStore, owner: JoinOwner) {
		this.#options = options;
		this.#store = store;
		this.#owner = owner;
		this.#codec = new JoinCodec(keys);
	}

	/** The next Join-Request, at a data rate of at most `fastest`. It moves `progress` on when it is sent. */
	join(progress: JoinProgress, fastest = Number.POSITIVE_INFINITY): Transmission {
		const { region, subBand, clock } = this.#options;
		const { owner, onDone } = this.#owner;
		// A board that is on for one try at a time must still get to the slow rates and the far sub-bands.
		const unanswered = this.#store.unansweredJoins(owner);
		const rates = region.joinDataRates;
		const dataRate = Math.min(
			rates[unanswered % rates.length],
			Math.max(fastest, Math.min(...rates)),
		);
		const parameters = defaultParameters(region, subBand || subBandToTry(region, unanswered));
		const link = { ...parameters, dataRate, rx1Delay: JOIN_ACCEPT_DELAY };
		let nonce = 0;
		let isAnswered = false;
		progress.nextAt = clock.now() + FAILURE_RETRY_MS;
		return {
			link,
			length: JOIN_REQUEST_LENGTH,
			build: () => {
				nonce = this.#store.takeNonce("next");
				const now = clock.now();
				const airtime = uplinkAirtime(region.dataRates[dataRate] as DataRate, JOIN_REQUEST_LENGTH);
				progress.attempts++;
				progress.nextAt = now + joinSpacing(now - progress.startedAt, airtime, randomFraction());
				return this.#codec.encodeJoinRequest(nonce);
			},
			accept: (packet) => {
				isAnswered = this.accept(packet, { type: JOIN, nonce }, link);
				return isAnswered;
			},
			onDone: (error) => onDone(error ?? (isAnswered ? undefined : this.noteUnanswered(nonce))),
		};
	}

	/** A Rejoin-Request of LoRaWAN 1.1. The session goes on unless it is answered. */
	rejoin(session: Session, type: number, dataRate = session.dataRate): Transmission {
		const link = { ...session, rx1Delay: JOIN_ACCEPT_DELAY };
		if (canUse(this.#options.region, link, dataRate)) link.dataRate = dataRate;
		let nonce = 0;
		return {
			link,
			length: LONGEST_REJOIN_REQUEST,
			build: () => {
				if (type === 1) nonce = this.#store.takeNonce("nextRejoin");
				else {
					nonce = session.rejoinCount++;
					this.#store.save(session);
				}
				return this.#codec.encodeRejoinRequest({ type, nonce }, session);
			},
			accept: (packet) => this.accept(packet, { type, nonce }, link, session),
			onDone: this.#owner.onDone,
		};
	}

	private noteUnanswered(nonce: number): LoRaWanError | undefined {
		try {
			this.#store.noteUnansweredJoin(this.#owner.owner, nonce);
			return undefined;
		} catch (error) {
			return error as LoRaWanError;
		}
	}

	private accept(
		packet: Packet,
		request: JoinRequest,
		link: LinkParameters,
		former?: Session,
	): boolean {
		const { region, subBand = 0, onError } = this.#options;
		const accept = this.#codec.decodeJoinAccept(packet.bytes, request);
		if (!accept || (former && accept.minor === 0)) return false;
		const { minor, devAddr, netId, joinNonce, rx1Offset, cfList } = accept;
		const rx2DataRate =
			accept.rx2DataRate === KEEP_DATA_RATE ? link.rx2DataRate : accept.rx2DataRate;
		if (!isDownlinkRate(region, rx2DataRate) || rx1Offset >= region.rx1.offsets.length)
			return false;
		const { owner } = this.#owner;
		// A 1.0 network may pick its nonces at random, so only a repeat gives a replay away.
		const last = this.#store.lastJoinNonce(owner);
		if (minor ? joinNonce <= last : joinNonce === last) return false;

		// Type 2 changes the keys and the address, and nothing else.
		let parameters: LinkParameters | undefined = request.type === 2 ? former : undefined;
		if (!parameters) {
			const rx1Delay = Math.max(1, accept.rxDelay) * 1000;
			parameters = { ...defaultParameters(region, subBand), rx1Offset, rx2DataRate, rx1Delay };
			// The one wide channel of a sub-band is no place to stay.
			if (region.dataRates[link.dataRate]?.bandwidth === 125_000)
				parameters.dataRate = link.dataRate;
			// Until the network says more, only the sub-band that has answered is known to be heard.
			if (request.type === JOIN) parameters.mask = link.mask;
			if (cfList) applyCfList(region, parameters, cfList);
			adaptToChannels(parameters, this.#options);
		}
		const keys = this.#codec.sessionKeys(accept, request.nonce);
		const id = `${request.type}.${request.nonce}.${joinNonce}`;
		const session = newSession(parameters, { owner, id, minor, devAddr, netId, keys });
		try {
			this.#store.begin(session, joinNonce);
		} catch (error) {
			onError?.(error as LoRaWanError);
			return true;
		}
		this.#owner.onSession(session, packet);
		return true;
	}
}
