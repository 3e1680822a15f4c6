import type { PeerTuning } from "signalbox/links/peer-link";
import { answerPing, marginOf, RangeTest } from "signalbox/mesh/range-test";
import { MAX_PAYLOAD_LENGTH, type Packet, type RadioSettings } from "signalbox/radio/radio";
import { SharedChannel } from "signalbox/radio/shared-channel";
import { commandTable, MessageError, type RunningRole, type Using } from "signalbox/roles/role";
import { hexDigits } from "signalbox/settings/fields";
import { concatBytes, encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { freezeGenerators } from "signalbox/system/generators";
import type { Message } from "signalbox/system/inbox";
import type { Command } from "signalbox/system/terminal";
import { textOrHex } from "signalbox/system/text";
import {
	HttpError,
	json,
	type Request,
	type Response,
	type Route,
	readFields,
	routeTable,
} from "signalbox/web/http";
import { terminalPage } from "./page";
import { STATION_ID_SETTINGS } from "./settings";

export const TERMINAL_USES = Object.freeze([
	"airtime",
	"faults",
	"inbox",
	"settings",
	"time",
] as const);
type Services = Using<typeof TERMINAL_USES>;

/** HASviolet leads each text with this byte, and uses it as the sync word too. */
export const LEAD = 0xff;
const EVERYONE = "BEACON-99";
const MAX_LOGGED = 16;
const MAX_LOGGED_BYTES = 1536;
/** After a start, so that a board that is on for less than the interval is heard too. */
const FIRST_BEACON_MS = 10_000;
const MIN_PING_MS = 3000;
const PING_LENGTH = 16;
const FAULT = "terminal";

interface Logged {
	readonly bytes: Uint8Array;
	readonly time: number;
	/** Undefined for what was sent. */
	readonly heard: Pick<Packet, "rssi" | "snr"> | undefined;
}

const ROUTES = Object.freeze<Route<TerminalRole>[]>(
	[{ method: "POST", path: "/api/terminal", handle: (role, request) => role.postHex(request) }],
	true,
);
const COMMANDS = Object.freeze<Command<TerminalRole>[]>(
	[
		{
			usage: "/hex BYTES",
			help: "send these bytes as they are",
			run: (role, hex) => role.sendHex(hex),
		},
	],
	true,
);

export class TerminalRole implements RunningRole {
	readonly pages = [terminalPage(() => ({ ...this.#settings, range: this.#range?.result }))];
	readonly routes = routeTable(ROUTES, this);
	readonly commands = commandTable(COMMANDS, this);
	readonly #services: Services;
	readonly #settings: RadioSettings;
	readonly #channel: SharedChannel;
	readonly #pingMs: number;
	readonly #beacon = new Alarm(this.sendBeacon, this);
	readonly #ping = new Alarm(this.sendPing, this);
	readonly #log: Logged[] = [];
	#range: RangeTest | undefined;

	constructor(services: Services, tuning: PeerTuning) {
		const { airtime, faults, settings } = services;
		this.#services = services;
		this.#settings = tuning.settings;
		this.#channel = new SharedChannel({
			...tuning,
			airtime,
			sense: true,
			onPacket: (packet) => this.hear(packet),
			onError: (message) => faults.raise(FAULT, message),
		});
		// Pings take half of the duty cycle at most.
		this.#pingMs = Math.max(
			MIN_PING_MS,
			this.#channel.airtimeOf(PING_LENGTH) * Math.max(6, 2 / tuning.band.dutyCycle),
		);
		settings.changed.subscribe(this.onSettings, this);
		if (settings.isSet("terminal.beacon")) this.#beacon.set(FIRST_BEACON_MS);
		this.planPings();
	}

	status(): object {
		const { frequency, spreadingFactor, bandwidth, codingRate, power } = this.#settings;
		return {
			terminal: {
				frequency,
				spreadingFactor,
				bandwidth,
				codingRate,
				power,
				range: this.#range?.result ?? null,
			},
		};
	}

	diagnosis(): string | undefined {
		return this.#channel.waitFor(PING_LENGTH) > 0
			? "The duty cycle is used up for now: messages wait."
			: undefined;
	}

	send(text: string, to?: string): void {
		const callSign = this.#services.settings.get(STATION_ID_SETTINGS, "terminal.callSign");
		if (to !== undefined && (callSign === "" || !/^[\w/-]{1,12}$/.test(to))) {
			throw new MessageError("a message to one station needs your call sign, and theirs");
		}
		this.queue(textFrame(callSign === "" ? text : `${callSign}>${to ?? EVERYONE}|${text}`));
	}

	sendHex(text: string): undefined {
		const digits = hexDigits(text);
		if (digits === "" || digits.length % 2 !== 0 || /[^\da-f]/.test(digits))
			throw new MessageError("hex must be whole bytes, in the digits 0-9 and a-f");
		this.queue(Uint8Array.fromHex(digits));
	}

	postHex(request: Request): Response {
		try {
			this.sendHex(String(readFields(request, ["hex"]).hex));
		} catch (error) {
			throw error instanceof MessageError ? new HttpError(error.status, error.message) : error;
		}
		return json({ queued: true });
	}

	*messages(): Generator<Message> {
		for (const { bytes, time, heard } of [...this.#log]) {
			const message = {
				...describe(bytes, heard ? "radio" : "me"),
				time,
				hex: bytes.toHex(),
				state: heard ? "received" : "sent",
				...heard,
			};
			yield message;
		}
	}

	close(): void {
		this.#services.settings.changed.unsubscribe(this);
		this.#beacon.cancel();
		this.#ping.cancel();
		this.#channel.close();
		this.#services.faults.clear(FAULT);
	}

	private onSettings(paths: readonly string[]): void {
		if (paths.some((path) => path.startsWith("terminal.beacon"))) this.planBeacon();
		if (paths.includes("terminal.rangeTest")) this.planPings();
	}

	private planBeacon(): void {
		const values = this.#services.settings.of(STATION_ID_SETTINGS);
		if (values["terminal.beacon"] === "") this.#beacon.cancel();
		else this.#beacon.set(1000 * values["terminal.beaconInterval"]);
	}

	private planPings(): void {
		const isWanted = this.#services.settings.get(STATION_ID_SETTINGS, "terminal.rangeTest");
		this.#range = isWanted ? new RangeTest() : undefined;
		if (this.#range) this.#ping.set(0);
		else this.#ping.cancel();
	}

	private queue(bytes: Uint8Array): void {
		if (bytes.length > MAX_PAYLOAD_LENGTH) {
			throw new MessageError(
				`the message has ${bytes.length} bytes, and a frame holds ${MAX_PAYLOAD_LENGTH}`,
			);
		}
		if (
			!this.#channel.send({
				length: bytes.length,
				build: () => bytes,
				onSent: () => this.note(bytes, undefined),
			})
		) {
			throw new MessageError(
				"too many messages are waiting, or this one is longer than the duty cycle allows",
				429,
			);
		}
	}

	private sendBeacon(): void {
		const values = this.#services.settings.of(STATION_ID_SETTINGS);
		this.#beacon.set(1000 * values["terminal.beaconInterval"]);
		try {
			if (this.#channel.queued === 0) this.send(values["terminal.beacon"]);
		} catch (error) {
			this.#services.faults.raise(FAULT, (error as MessageError).message);
		}
	}

	private sendPing(): void {
		this.#ping.set(this.#pingMs * (1 + randomFraction() / 4));
		const build = (): Uint8Array | undefined => this.#range && textFrame(this.#range.ping());
		if (this.#channel.queued === 0) this.#channel.send({ length: PING_LENGTH, build });
	}

	private hear(packet: Packet): void {
		const { bytes, rssi, snr } = packet;
		const { from, text } = describe(bytes, "radio");
		const margin = marginOf(packet, this.#settings.spreadingFactor, this.#settings.bandwidth);
		const pong = answerPing(text, margin);
		if (pong) {
			const frame = textFrame(pong);
			if (this.#channel.queued === 0)
				this.#channel.send({ length: frame.length, build: () => frame, isAnswer: true });
		} else if (!this.#range?.takePong(text, margin, rssi)) {
			this.note(bytes, { rssi, snr });
			this.#services.inbox.add(from, text);
		}
	}

	private note(bytes: Uint8Array, heard: Logged["heard"]): void {
		const log = this.#log;
		log.push({ bytes, heard, time: this.#services.time.now() ?? 0 });
		while (
			log.length > MAX_LOGGED ||
			log.reduce((sum, entry) => sum + entry.bytes.length, 0) > MAX_LOGGED_BYTES
		)
			log.shift();
		this.#services.inbox.touch();
	}
}

function textFrame(text: string): Uint8Array {
	return concatBytes(Uint8Array.of(LEAD), encodeUtf8(text));
}

function describe(
	bytes: Uint8Array,
	unnamed: string,
): { from: string; to: string | null; text: string } {
	const body = bytes.subarray(bytes[0] === LEAD ? 1 : 0);
	const decoded = textOrHex(body);
	const line = decoded === body.toHex() ? bytes.toHex() : decoded;
	const [lead = "", from = unnamed, to = null] =
		/^([\w/-]{1,16})>([\w/-]{1,16}) ?\| ?/.exec(line) ?? [];
	return { from, to, text: line.slice(lead.length) };
}

freezeGenerators(TerminalRole.prototype.messages);
