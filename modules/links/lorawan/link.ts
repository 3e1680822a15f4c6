import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { LoRaWanDevice, type SuspendedDevice } from "signalbox/lorawan/device";
import { LoRaWanError } from "signalbox/lorawan/errors";
import type { Downlink, LinkCheck, UplinkResult } from "signalbox/lorawan/options";
import { findRegion } from "signalbox/lorawan/region-list";
import type { Radio } from "signalbox/radio/radio";
import { MessageError, type RunningRole, type Using } from "signalbox/roles/role";
import { encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import { counted, textOrHex } from "signalbox/system/text";
import { DONE, HttpError, type Route, routeTable } from "signalbox/web/http";
import { diagnoseLink } from "./diagnosis";
import { keysFrom } from "./keys";
import { loRaWanPage } from "./page";
import { regionForVersion } from "./region";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "./settings";
import { beginSilence, type Silence, takeStep } from "./silence";

export const LORAWAN_USES = Object.freeze([
	"airtime",
	"backlog",
	"battery",
	"changed",
	"clock",
	"faults",
	"inbox",
	"life",
	"log",
	"network",
	"settings",
	"showMessage",
	"store",
	"time",
] as const);
type Services = Using<typeof LORAWAN_USES>;

/** What a LoRaWAN role sends. */
export interface Reporter {
	readonly port: number;
	/** Takes its readings, and calls back with a function that packs them into so many bytes. */
	collect(onDone: (pack: (room: number) => Uint8Array) => void): void;
	/** It has something that should not wait for the interval. */
	readonly hasNews?: boolean;
	/** What was packed last has gone out. */
	onSent?(): void;
	status?(): object;
	diagnosis?(): string | undefined;
	close?(): void;
}

interface Suspended {
	readonly device: SuspendedDevice;
	readonly reportAt: number;
	readonly askedTimeAt: number;
	readonly silence?: Silence;
}

const TEXT_PORT = 3;
const INTERVAL_PORT = 10;
/** Each interval varies by this share, so that two boards do not collide every time. */
const JITTER = 0.1;
const TIME_MAX_AGE_MS = 24 * 3_600_000;
const TIME_RETRY_MS = 6 * 3_600_000;
const JAPAN_THRESHOLD_DBM = -80;
const FAULT = "lorawan";

const ROUTES = Object.freeze<Route<LoRaWanLink>[]>(
	[
		{
			method: "POST",
			path: "/api/lorawan/join",
			handle: (link) => link.act((device) => device.joinAgain()),
		},
		{ method: "POST", path: "/api/lorawan/check", handle: (link) => link.checkLink() },
	],
	true,
);

/** Joins with the owner's settings, sends a report on an interval and acts on downlinks. */
export class LoRaWanLink implements RunningRole {
	readonly pages = [
		loRaWanPage(() => ({
			region: this.#region,
			obstacle: this.#obstacle,
			link: this.#device?.status,
		})),
	];
	readonly routes = routeTable(ROUTES, this);
	readonly #services: Services;
	readonly #reporter: Reporter;
	readonly #region: string;
	readonly #obstacle: string | undefined;
	readonly #device: LoRaWanDevice | undefined;
	readonly #nextReport = new Alarm(this.report, this);
	readonly #unwatch: () => void;
	#reportAt = 0;
	#askedTimeAt = -TIME_RETRY_MS;
	#state: "waiting" | "collecting" | "closed" = "waiting";
	#linkCheck: LinkCheck | undefined;
	#silence: Silence | undefined;
	#isHeldBack = false;

	constructor(services: Services, radio: Radio | undefined, reporter: Reporter) {
		const { settings, store, clock, airtime, log, faults, changed, battery, time, life } = services;
		const values = settings.of(LORAWAN_SETTINGS);
		const keys = keysFrom(values);
		this.#services = services;
		this.#reporter = reporter;
		this.#region = settings.get(REGION_SETTINGS, "lorawan.region");
		const region = findRegion(this.#region);
		if (!radio) this.#obstacle = "No radio";
		else if (!region) this.#obstacle = "Choose a region";
		else if (typeof keys === "string") this.#obstacle = keys;
		else {
			const suspended = life.retained.take<Suspended>("lorawan");
			const options = {
				radio,
				store,
				clock,
				airtime,
				region: regionForVersion(region, values["lorawan.version"]),
				keys,
				subBand: values["lorawan.subBand"],
				classC: values["lorawan.class"] === "C",
				dataRate:
					values["lorawan.dataRate"] === "adr" ? undefined : Number(values["lorawan.dataRate"]),
				listenThreshold: values["lorawan.listenFirst"] ? JAPAN_THRESHOLD_DBM : undefined,
				battery: () => battery.read()?.percent,
				onJoined: () => {
					log.info(`LoRaWAN: joined as ${this.#device?.status.devAddr}`);
					this.#silence = undefined;
					this.planReport(0);
				},
				onDownlink: (downlink: Downlink) => services.backlog.add(() => this.onDownlink(downlink)),
				onLinkCheck: (check: LinkCheck) => {
					this.#linkCheck = check;
				},
				onTime: (now: number) => time.set(now, "lorawan"),
				onChanged: () => changed.emit(),
				onError: (error: LoRaWanError) => faults.raise(FAULT, error.message),
			};
			this.#device = new LoRaWanDevice(options, suspended?.device);
			this.#askedTimeAt = suspended?.askedTimeAt ?? this.#askedTimeAt;
			this.#silence = suspended?.silence;
			const reportAt = reporter.hasNews ? 0 : (suspended?.reportAt ?? 0);
			if (this.#device.joined) this.planReport(reportAt - clock.now());
			else this.#device.join();
		}
		this.#unwatch = settings.watch(UPLINK_SETTINGS, () => {
			if (this.#nextReport.pending) this.planReport(this.interval);
		});
	}

	get idleFor(): number | undefined {
		const device = this.#device;
		if (!device || this.#state === "collecting") return device && 0;
		return Math.min(
			device.idleFor,
			device.joined ? this.#reportAt - this.#services.clock.now() : Number.POSITIVE_INFINITY,
		);
	}

	/** A long turn now could make it miss a receive window. */
	get isExchanging(): boolean {
		return (this.#device?.phase ?? "idle") !== "idle";
	}

	/** As soon as the duty cycle allows. */
	reportNow(): void {
		if (this.#device?.joined) this.planReport(0);
	}

	status(): object {
		const link = this.#device?.status ?? { state: "off", obstacle: this.#obstacle };
		return {
			lorawan: { region: this.#region, ...link, linkCheck: this.#linkCheck ?? null },
			...this.#reporter.status?.(),
		};
	}

	diagnosis(): string | undefined {
		if (!this.#device) return `LoRaWAN is not running. ${this.#obstacle}.`;
		const { settings, clock } = this.#services;
		const finding = diagnoseLink({
			status: this.#device.status,
			region: this.#region,
			usesAdr: settings.get(LORAWAN_SETTINGS, "lorawan.dataRate") === "adr",
			isAbp: this.isAbp,
			silence: this.#silence,
			heldBackFor: this.#isHeldBack ? this.#reportAt - clock.now() : 0,
		});
		return finding ?? this.#reporter.diagnosis?.();
	}

	send(text: string): void {
		try {
			this.act((device) => device.send(TEXT_PORT, encodeUtf8(text)));
		} catch (error) {
			throw new MessageError(describeError(error), 409);
		}
	}

	/** Turns the device's refusals into HTTP ones. */
	act(action: (device: LoRaWanDevice) => void): typeof DONE {
		if (!this.#device) throw new HttpError(409, `LoRaWAN is not running. ${this.#obstacle}.`);
		try {
			action(this.#device);
		} catch (error) {
			throw error instanceof LoRaWanError ? new HttpError(409, error.message) : error;
		}
		return DONE;
	}

	checkLink(): typeof DONE {
		this.act((device) => device.requestLinkCheck());
		this.#linkCheck = undefined;
		this.planReport(0);
		return DONE;
	}

	suspend(): void {
		const device = this.#device?.suspend();
		this.#services.life.retained.set("lorawan", {
			device,
			reportAt: this.#reportAt,
			askedTimeAt: this.#askedTimeAt,
			silence: this.#silence,
		});
	}

	close(): void {
		this.#state = "closed";
		this.#unwatch();
		this.#nextReport.cancel();
		this.#device?.close();
		this.#reporter.close?.();
		this.#services.faults.clear(FAULT);
	}

	private get isAbp(): boolean {
		return this.#services.settings.get(LORAWAN_SETTINGS, "lorawan.activation") === "abp";
	}

	private get interval(): number {
		const seconds = this.#services.settings.get(UPLINK_SETTINGS, "lorawan.interval");
		return 1000 * seconds * (1 + JITTER * (randomFraction() - 0.5));
	}

	private planReport(delay: number): void {
		this.#reportAt = this.#services.clock.now() + delay;
		this.#nextReport.set(delay);
	}

	private report(): void {
		const device = this.#device as LoRaWanDevice;
		if (!device.joined || this.#state !== "waiting" || this.mustWait(device, 0)) return;
		this.#state = "collecting";
		this.#reporter.collect((pack) => {
			if (this.#state === "closed") return;
			this.#state = "waiting";
			if (device.joined) this.sendReport(device, pack);
		});
	}

	private mustWait(device: LoRaWanDevice, length: number): boolean {
		const wait = device.waitFor(length);
		this.#isHeldBack = wait > 0 && wait < Number.POSITIVE_INFINITY;
		if (!this.#isHeldBack) return false;
		this.planReport(wait);
		this.#services.changed.emit();
		return true;
	}

	private sendReport(device: LoRaWanDevice, pack: (room: number) => Uint8Array): void {
		const { settings, clock, time, faults, network, life } = this.#services;
		const now = clock.now();
		// Just after a start, NTP may be on its way, and costs the gateway nothing.
		const hopesForNtp = life.mode === "normal" && network.status.ssid !== "" && now < 600_000;
		const knowsRequest = settings.get(LORAWAN_SETTINGS, "lorawan.version") !== "1.0.2";
		if (
			knowsRequest &&
			!hopesForNtp &&
			time.age > TIME_MAX_AGE_MS &&
			now - this.#askedTimeAt >= TIME_RETRY_MS
		) {
			this.#askedTimeAt = now;
			device.requestTime();
		}
		const payload = pack(device.maxPayload);
		if (this.mustWait(device, payload.length)) return;
		this.planReport(this.interval);
		const triesJoin = this.watchSilence(device, now);
		const onDone = (result: UplinkResult): void => {
			if (result.outcome === "failed") {
				faults.raise(FAULT, result.error.message);
				return;
			}
			faults.clear(FAULT);
			if (triesJoin && device.status.unanswered > 0) {
				this.#services.log.warn("LoRaWAN: the network is silent, so the board tries to join again");
				device.tryJoin();
			}
			this.#reporter.onSent?.();
			if (this.#reporter.hasNews) this.planReport(0);
			if (result.outcome === "unacknowledged")
				this.#services.log.warn("LoRaWAN: an uplink was not acknowledged");
		};
		try {
			device.send(this.#reporter.port, payload, {
				confirmed: settings.get(UPLINK_SETTINGS, "lorawan.confirmed"),
				onDone,
			});
		} catch (error) {
			if (!(error instanceof LoRaWanError)) throw error;
			faults.raise(FAULT, error.message);
		}
	}

	/** Adds a link check to the next report if one is due. Returns whether a join should follow it. */
	private watchSilence(device: LoRaWanDevice, now: number): boolean {
		const { status } = device;
		if (this.#silence?.fCntDown !== status.fCntDown) this.#silence = beginSilence(status, now);
		const step = takeStep(this.#silence, now);
		if (step) device.requestLinkCheck();
		return step === "join" && !this.isAbp;
	}

	private onDownlink({ port, payload }: Downlink): void {
		const { log, inbox, settings } = this.#services;
		log.info(`LoRaWAN: ${counted(payload.length, "byte")} on port ${port}`);
		if (payload.length === 0) return;
		if (port !== INTERVAL_PORT) {
			const text = textOrHex(payload);
			if (text === payload.toHex()) inbox.add("LoRaWAN", text);
			else this.#services.showMessage("LoRaWAN", text);
			return;
		}
		try {
			const [error] = settings.patch({
				"lorawan.interval": payload.reduce((seconds, byte) => seconds * 256 + byte, 0),
			});
			if (error) throw new Error(error.message);
		} catch (error) {
			log.warn(`LoRaWAN: the interval stays: ${describeError(error)}`);
		}
	}
}
