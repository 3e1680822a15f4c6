import type { AirtimeLedger, Band } from "signalbox/radio/airtime";
import type { Packet, Radio } from "signalbox/radio/radio";
import { Alarm, type Clock } from "signalbox/system/clock";
import { randomFraction, randomItem } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import type { Store } from "signalbox/system/store";
import { applyCfList, type Channel, channelsFor, defaultChannels } from "./channels";
import { Key } from "./crypto";
import {
	decodeDownlink,
	encodeUplink,
	Flag,
	FRAME_OVERHEAD,
	type SessionKeys,
} from "./data-frames";
import { LoRaWanError } from "./errors";
import { Exchange, uplinkAirtime } from "./exchange";
import { joinSpacing } from "./join-backoff";
import { decodeJoinAccept, deriveSessionKeys, encodeJoinRequest } from "./join-frames";
import { bandOf, type DataRate, type Region } from "./region";
import { type Session, SessionStore } from "./session-store";

export interface Downlink {
	readonly port: number;
	readonly payload: Uint8Array;
	readonly rssi: number;
	readonly snr: number;
}

export interface LoRaWanOptions {
	readonly radio: Radio;
	readonly store: Store;
	readonly clock: Clock;
	readonly airtime: AirtimeLedger;
	readonly region: Region;
	/** For US915: the gateway's eight channels, from 1 to 8, or 0 for all. */
	readonly subBand: number;
	/** Hex, most significant byte first. */
	readonly devEui: string;
	readonly joinEui: string;
	readonly appKey: string;
	onJoined?(): void;
	onDownlink?(downlink: Downlink): void;
	/** Something that `status` reports has changed. */
	onChanged?(): void;
	onError?(error: LoRaWanError): void;
}

export interface LoRaWanStatus {
	readonly state: "idle" | "joining" | "joined";
	readonly joinAttempts: number;
	readonly devAddr: string | null;
	readonly dataRate: number | null;
	readonly spreadingFactor: number | null;
	readonly fCntUp: number;
	readonly fCntDown: number;
	/** Of the last frame from the network. */
	readonly rssi: number | null;
	readonly snr: number | null;
}

const JOIN_REQUEST_LENGTH = 23;
const JOIN_ACCEPT_DELAY = 5000;
const STORAGE_RETRY_DELAY = 60_000;
/** Uplink counters are reserved in flash this many at a time. */
const COUNTER_BLOCK = 64;
/** Regional limits are EIRP, and the stock antennas gain about this much. */
const ANTENNA_GAIN_DB = 2;
/** The chip allows more only at a duty cycle of 1 % (SX1276 data sheet, 5.4.3). */
const MAX_CONTINUOUS_POWER = 17;

/** A LoRaWAN 1.0.4 class A end-device that joins over the air. */
export class LoRaWanDevice {
	readonly #options: LoRaWanOptions;
	readonly #appKey: Key;
	readonly #store: SessionStore;
	readonly #owner: string;
	readonly #joinAlarm = new Alarm(() => this.#attemptJoin());
	#joinStarted: number | undefined;
	#joinAttempts = 0;
	#session: Session | undefined;
	#keys: SessionKeys | undefined;
	#fCntUp = 0;
	#owesAck = false;
	#exchange: Exchange | undefined;
	#lastHeard: { rssi: number; snr: number } | undefined;

	constructor(options: LoRaWanOptions) {
		this.#options = options;
		this.#appKey = new Key(Uint8Array.fromHex(options.appKey));
		this.#store = new SessionStore(options.store);
		const identity = Uint8Array.fromHex(options.devEui + options.joinEui);
		this.#owner = `${options.region.name}/${options.subBand}/${this.#appKey.mic(identity).toHex()}`;
		const session = this.#store.load(this.#owner);
		if (session) this.#adopt(session);
	}

	get joined(): boolean {
		return this.#session !== undefined;
	}

	get status(): LoRaWanStatus {
		const session = this.#session;
		const unjoined = this.#joinStarted === undefined ? "idle" : "joining";
		return {
			state: session ? "joined" : unjoined,
			joinAttempts: this.#joinAttempts,
			devAddr: session?.devAddr.toString(16).padStart(8, "0") ?? null,
			dataRate: session?.dataRate ?? null,
			spreadingFactor: session ? this.#rate(session.dataRate).spreadingFactor : null,
			fCntUp: this.#fCntUp,
			fCntDown: session?.fCntDownNext ?? 0,
			rssi: this.#lastHeard?.rssi ?? null,
			snr: this.#lastHeard?.snr ?? null,
		};
	}

	/** Sends Join-Requests, ever more slowly, until one is accepted. */
	join(): void {
		if (this.#session || this.#joinStarted !== undefined) return;
		this.#joinStarted = this.#options.clock.now();
		this.#joinAlarm.set(0);
	}

	/** Milliseconds until the duty cycle allows an uplink with a payload of this length. */
	waitFor(payloadLength: number): number {
		const { channels, dataRate } = this.#requireSession();
		return this.#pickChannel(channels, dataRate, payloadLength + FRAME_OVERHEAD).wait;
	}

	/** Sends an unconfirmed uplink now, or throws a LoRaWanError that says why not. */
	send(port: number, payload: Uint8Array): void {
		const session = this.#requireSession();
		const { dataRate } = session;
		const { maxPayload } = this.#rate(dataRate);
		if (!Number.isInteger(port) || port < 1 || port > 223) {
			throw new LoRaWanError("bad-port", `the port must be from 1 to 223, not ${port}`);
		}
		if (payload.length > maxPayload) {
			const message = `${payload.length} bytes are too long for DR${dataRate}, which holds ${maxPayload}`;
			throw new LoRaWanError("too-long", message);
		}
		if (this.#exchange) throw new LoRaWanError("busy", "the last uplink's windows are still open");
		const length = payload.length + FRAME_OVERHEAD;
		const { channel, wait } = this.#pickChannel(session.channels, dataRate, length);
		if (!channel) {
			const message = `the duty cycle allows the next uplink in ${Math.ceil(wait / 1000)} s`;
			throw new LoRaWanError("duty-cycle", message);
		}

		if (this.#fCntUp >= session.fCntUpUnused) {
			this.#save({ ...session, fCntUpUnused: this.#fCntUp + COUNTER_BLOCK });
		}
		const frame = encodeUplink(this.#keys as SessionKeys, {
			confirmed: false,
			flags: this.#owesAck ? Flag.ack : 0,
			fCnt: this.#fCntUp++,
			options: new Uint8Array(0),
			port,
			payload,
		});
		this.#owesAck = false;
		this.#transmit(frame, channel, session, (packet) => this.#acceptDownlink(packet));
	}

	/** Stops all activity. The radio is left to its owner. */
	close(): void {
		this.#joinAlarm.cancel();
		this.#exchange?.abandon();
	}

	#attemptJoin(): void {
		const { region, subBand, clock, joinEui, devEui } = this.#options;
		const dataRate = region.joinDataRates[this.#joinAttempts % region.joinDataRates.length];
		const channels = defaultChannels(region, subBand);
		const { channel, wait } = this.#pickChannel(channels, dataRate, JOIN_REQUEST_LENGTH);
		if (!channel) {
			this.#joinAlarm.set(wait);
			return;
		}
		let devNonce: number;
		try {
			devNonce = this.#store.takeDevNonce();
		} catch (error) {
			this.#joinAlarm.set(STORAGE_RETRY_DELAY);
			this.#options.onError?.(storageError(error));
			return;
		}

		const now = clock.now();
		const airtime = uplinkAirtime(this.#rate(dataRate), JOIN_REQUEST_LENGTH);
		const nextAttempt =
			now + joinSpacing(now - (this.#joinStarted ?? now), airtime, randomFraction());
		const frame = encodeJoinRequest(
			this.#appKey,
			Uint8Array.fromHex(joinEui),
			Uint8Array.fromHex(devEui),
			devNonce,
		);
		this.#joinAttempts++;
		this.#transmit(
			frame,
			channel,
			{ dataRate, rx1Offset: 0, rx1Delay: JOIN_ACCEPT_DELAY, rx2DataRate: region.rx2DataRate },
			(packet) => this.#acceptJoin(packet, devNonce, dataRate),
			() => {
				if (this.#session) this.#options.onJoined?.();
				else this.#joinAlarm.set(nextAttempt - clock.now());
			},
		);
	}

	#acceptJoin(packet: Packet, devNonce: number, dataRate: number): boolean {
		const { region, subBand } = this.#options;
		const accept = decodeJoinAccept(this.#appKey, packet.bytes);
		if (!accept) return false;
		if (!region.dataRates[accept.rx2DataRate]) return false;
		if (accept.rx1Offset >= region.rx1DataRates[0].length) return false;

		const defaults = defaultChannels(region, subBand);
		const channels = accept.cfList ? applyCfList(region, defaults, accept.cfList) : defaults;
		const { nwkSKey, appSKey } = deriveSessionKeys(this.#appKey, accept, devNonce);
		this.#lastHeard = { rssi: packet.rssi, snr: packet.snr };
		// It reaches flash with the first block of counters.
		this.#adopt({
			owner: this.#owner,
			devAddr: accept.devAddr,
			nwkSKey: nwkSKey.toHex(),
			appSKey: appSKey.toHex(),
			channels,
			dataRate: channelsFor(region, channels, dataRate).length > 0 ? dataRate : 0,
			rx1Offset: accept.rx1Offset,
			rx1Delay: Math.max(1, accept.rxDelay) * 1000,
			rx2DataRate: accept.rx2DataRate,
			fCntUpUnused: 0,
			fCntDownNext: 0,
		});
		return true;
	}

	#acceptDownlink({ bytes, rssi, snr }: Packet): boolean {
		const session = this.#requireSession();
		const frame = decodeDownlink(this.#keys as SessionKeys, session.fCntDownNext, bytes);
		if (!frame) return false;
		try {
			this.#save({ ...session, fCntDownNext: frame.fCnt + 1 });
		} catch (error) {
			// Acting on it now would let it be replayed after a reboot.
			this.#options.onError?.(error as LoRaWanError);
			return true;
		}
		this.#lastHeard = { rssi, snr };
		this.#owesAck = frame.confirmed;
		if (frame.port)
			this.#options.onDownlink?.({ port: frame.port, payload: frame.payload, rssi, snr });
		return true;
	}

	#transmit(
		frame: Uint8Array,
		channel: Channel,
		link: Pick<Session, "dataRate" | "rx1Offset" | "rx1Delay" | "rx2DataRate">,
		accept: (packet: Packet) => boolean,
		onDone?: () => void,
	): void {
		const { radio, clock, airtime, region } = this.#options;
		const rate = this.#rate(link.dataRate);
		const rx1Rate = this.#rate(region.rx1DataRates[link.dataRate][link.rx1Offset]);
		airtime.record(bandOf(region, channel.frequency) as Band, uplinkAirtime(rate, frame.length));
		this.#exchange = new Exchange(radio, clock, {
			frame,
			uplink: { frequency: channel.frequency, rate },
			power: Math.min(region.maxEirp - ANTENNA_GAIN_DB, MAX_CONTINUOUS_POWER),
			rx1Delay: link.rx1Delay,
			windows: [
				{ frequency: channel.rx1Frequency, rate: rx1Rate },
				{ frequency: region.rx2Frequency, rate: this.#rate(link.rx2DataRate) },
			],
			accept,
			onDone: () => {
				this.#exchange = undefined;
				onDone?.();
				this.#options.onChanged?.();
			},
		});
		this.#options.onChanged?.();
	}

	/** A random channel that may be used now, or else how long until there is one. */
	#pickChannel(
		list: Session["channels"],
		dataRate: number,
		frameLength: number,
	): { channel?: Channel; wait: number } {
		const { region, airtime } = this.#options;
		const duration = uplinkAirtime(this.#rate(dataRate), frameLength);
		const channels = channelsFor(region, list, dataRate);
		const waits = channels.map(({ frequency }) =>
			airtime.waitFor(bandOf(region, frequency) as Band, duration),
		);
		const free = channels.filter((_, index) => waits[index] === 0);
		return free.length > 0 ? { channel: randomItem(free), wait: 0 } : { wait: Math.min(...waits) };
	}

	#adopt(session: Session): void {
		this.#session = session;
		this.#fCntUp = session.fCntUpUnused;
		this.#keys = {
			devAddr: session.devAddr,
			network: new Key(Uint8Array.fromHex(session.nwkSKey)),
			application: new Key(Uint8Array.fromHex(session.appSKey)),
		};
	}

	#save(session: Session): void {
		try {
			this.#store.save(session);
		} catch (error) {
			throw storageError(error);
		}
		this.#session = session;
	}

	#requireSession(): Session {
		if (!this.#session) throw new LoRaWanError("not-joined", "the device has not joined yet");
		return this.#session;
	}

	#rate(dataRate: number): DataRate {
		return this.#options.region.dataRates[dataRate] as DataRate;
	}
}

function storageError(cause: unknown): LoRaWanError {
	return new LoRaWanError("storage", `a counter could not be stored: ${describeError(cause)}`);
}
