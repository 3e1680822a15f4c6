import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { LoRaWanDevice } from "signalbox/lorawan/device";
import { LoRaWanError } from "signalbox/lorawan/errors";
import type { Downlink, LinkCheck, LoRaWanOptions, UplinkResult } from "signalbox/lorawan/options";
import { findRegion } from "signalbox/lorawan/region-list";
import type { Radio } from "signalbox/radio/radio";
import { MessageError, type RunningRole } from "signalbox/roles/role";
import { encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import { DONE, HttpError, routeTable } from "signalbox/web/http";
import { deviceOptionsFrom } from "./device-options";
import { diagnoseLink } from "./diagnosis";
import { type Order, takeDownlink } from "./downlinks";
import { dailyAirtime } from "./fair-use";
import { Packages, wantsPackages } from "./packages";
import { loRaWanPage } from "./page";
import { LORAWAN_ROUTES } from "./routes";
import { type LinkServices, LORAWAN_USES, TEXT_PORT } from "./services";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "./settings";
import { beginSilence, type Silence, takeStep } from "./silence";
import { keepOverEdit, keepOverSleep, type SuspendedLink, takeSuspended } from "./suspended";

export { LORAWAN_USES };

/** What a LoRaWAN role sends. */
export interface Reporter {
	readonly port: number;
	/** Takes its readings, and calls back with a function that packs them into so many bytes. */
	collect(onDone: (pack: (room: number) => Uint8Array) => void): void;
	/** It has something that should not wait for the interval. */
	readonly hasNews?: boolean;
	/** Between readings it watches no pin or port and has Wi-Fi off, so light sleep costs it nothing. */
	readonly needsNoInterrupts?: boolean;
	/** What was packed last has gone out. */
	onSent?(): void;
	status?(): object;
	diagnosis?(): string | undefined;
	close?(): void;
}

/** Each interval varies by this share, so that two boards do not collide every time. */
const JITTER = 0.1;
const TIME_MAX_AGE_MS = 24 * 3_600_000;
const TIME_RETRY_MS = 6 * 3_600_000;
/** Longer than any sensor holds the processor. */
const LONG_TURN_MS = 250;
/** In light sleep an RC oscillator keeps the time. This is our allowance for it, just after its calibration. */
const LIGHT_SLEEP_CLOCK_ERROR = 0.01;
const FAULT = "lorawan";

/** Joins with the owner's settings, sends a report on an interval and acts on downlinks. */
export class LoRaWanLink implements RunningRole {
	readonly pages = [
		loRaWanPage(() => ({
			region: this.region,
			obstacle: this.#obstacle,
			link: this.#device?.status,
			transfer: this.#packages?.fleet?.transfer,
		})),
	];
	readonly routes = routeTable(LORAWAN_ROUTES, this);
	readonly #services: LinkServices;
	readonly #reporter: Reporter;
	readonly #obstacle: string | undefined;
	readonly #device: LoRaWanDevice | undefined;
	readonly #nextReport = new Alarm(this.report, this);
	readonly #packages: Packages | undefined;
	readonly #sleepsLightly: boolean = false;
	#reportAt = 0;
	#askedTimeAt = -TIME_RETRY_MS;
	#state: "waiting" | "collecting" | "closed" = "waiting";
	#linkCheck: LinkCheck | undefined;
	#silence: Silence | undefined;
	#isHeldBack = false;
	#lastLength = 0;
	/** It waits for the uplink that acknowledges it. */
	#order: Order | undefined;

	constructor(services: LinkServices, radio: Radio | undefined, reporter: Reporter) {
		const { settings, clock, faults, changed, battery, time, backlog, life } = services;
		const options = deviceOptionsFrom(services, radio);
		this.#services = services;
		this.#reporter = reporter;
		if (typeof options === "string") this.#obstacle = options;
		else {
			Object.assign<LoRaWanOptions, Partial<LoRaWanOptions>>(options, {
				battery: () => battery.read()?.percent,
				onJoined: () => this.onJoined(),
				onDownlink: (downlink) => backlog.add(() => this.onDownlink(downlink)),
				onLinkCheck: (check) => {
					this.#linkCheck = check;
				},
				onTime: (now) => time.set(now, "lorawan"),
				onChanged: () => changed.emit(),
				onError: (error) => faults.raise(FAULT, error.message),
			});
			if (wantsPackages(settings.of(LORAWAN_SETTINGS)))
				this.#packages = new Packages(services, options);
			// A multicast session listens between the windows, and needs the radio's interrupt for it.
			this.#sleepsLightly =
				life.mode === "background" && !this.#packages && reporter.needsNoInterrupts === true;
			if (this.#sleepsLightly) Object.assign(options, { clockError: LIGHT_SLEEP_CLOCK_ERROR });
			const suspended = takeSuspended(services);
			this.#device = new LoRaWanDevice(options, suspended?.device);
			this.#packages?.start(this.#device, this, suspended?.fleet);
			this.#askedTimeAt = suspended?.askedTimeAt ?? this.#askedTimeAt;
			this.#silence = suspended?.silence;
			this.#lastLength = suspended?.lastLength ?? 0;
			const reportAt = reporter.hasNews ? 0 : (suspended?.reportAt ?? 0);
			if (this.#device.joined) this.planReport(reportAt - clock.now());
			else this.#device.join();
		}
		settings.changed.subscribe(this.onSettings, this);
	}

	get idleFor(): number | undefined {
		const device = this.#device;
		if (!device || this.#state === "collecting" || this.#order) return device && 0;
		return Math.min(
			device.idleFor,
			this.#packages?.idleFor ?? Number.POSITIVE_INFINITY,
			device.joined ? this.#reportAt - this.#services.clock.now() : Number.POSITIVE_INFINITY,
		);
	}

	/** The radio's driver looks at the chip when an operation should have ended, interrupt or not. */
	get onlyAwaitsTimers(): boolean {
		return this.#sleepsLightly && this.#device?.phase !== "idle";
	}

	/** A long turn now could make it miss a receive window. */
	get isExchanging(): boolean {
		const device = this.#device;
		return device !== undefined && (device.phase !== "idle" || device.quietFor < LONG_TURN_MS);
	}

	/** As soon as the duty cycle allows. */
	reportNow(): void {
		if (this.#device?.joined) this.planReport(0);
	}

	status(): object {
		const { region } = this;
		const link = this.#device?.status;
		const rate = findRegion(region)?.dataRates[link?.dataRate ?? -1];
		const interval = this.#services.settings.get(UPLINK_SETTINGS, "lorawan.interval");
		return {
			lorawan: {
				region,
				...(link ?? { state: "off", obstacle: this.#obstacle }),
				linkCheck: this.#linkCheck ?? null,
				...(rate && dailyAirtime(rate, this.#lastLength, interval)),
				...this.#packages?.fleet?.status(),
			},
			...this.#reporter.status?.(),
		};
	}

	diagnosis(): string | undefined {
		if (!this.#device) return `LoRaWAN is not running. ${this.#obstacle}.`;
		const { settings, clock } = this.#services;
		const finding = diagnoseLink({
			status: this.#device.status,
			region: this.region,
			usesAdr: settings.get(LORAWAN_SETTINGS, "lorawan.dataRate") === "adr",
			isAbp: this.isAbp,
			silence: this.#silence,
			heldBackFor: this.#isHeldBack ? this.#reportAt - clock.now() : 0,
			runningFor: clock.now(),
		});
		return finding ?? this.#packages?.diagnosis() ?? this.#reporter.diagnosis?.();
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

	restartSoon(): void {
		this.#services.life.restart();
	}

	/** The interval has changed. */
	replan(): void {
		if (this.#nextReport.pending) this.planReport(this.interval);
	}

	suspend(): void {
		if (this.#device) keepOverSleep(this.#services, this.suspended(this.#device));
		this.#state = "closed";
	}

	close(): void {
		const { settings, faults } = this.#services;
		if (this.#device && this.#state !== "closed")
			keepOverEdit(this.#services, this.suspended(this.#device));
		this.#state = "closed";
		settings.changed.unsubscribe(this);
		this.#nextReport.cancel();
		this.#packages?.close();
		this.#device?.close();
		this.#reporter.close?.();
		faults.clear(FAULT);
	}

	private suspended(device: LoRaWanDevice): SuspendedLink {
		return {
			device: device.suspend(),
			reportAt: this.#reportAt,
			askedTimeAt: this.#askedTimeAt,
			silence: this.#silence,
			lastLength: this.#lastLength,
			fleet: this.#packages?.fleet?.suspend(),
		};
	}

	private get region(): string {
		return this.#services.settings.get(REGION_SETTINGS, "lorawan.region");
	}

	private get isAbp(): boolean {
		return this.#services.settings.get(LORAWAN_SETTINGS, "lorawan.activation") === "abp";
	}

	private get interval(): number {
		const seconds = this.#services.settings.get(UPLINK_SETTINGS, "lorawan.interval");
		return (
			this.#packages?.certification?.interval ??
			1000 * seconds * (1 + JITTER * (randomFraction() - 0.5))
		);
	}

	private planReport(delay: number): void {
		this.#reportAt = this.#services.clock.now() + delay;
		this.#nextReport.set(delay);
	}

	private report(): void {
		const device = this.#device as LoRaWanDevice;
		if (!device.joined || this.#state !== "waiting") return;
		// The next report is mostly as long as the last, and readings would grow old in the wait.
		if (this.mustWait(device, this.#lastLength)) return;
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
		const { settings, clock, faults } = this.#services;
		const now = clock.now();
		if (this.needsTime(now)) {
			this.#askedTimeAt = now;
			device.requestTime();
		}
		const payload = pack(device.maxPayload);
		if (this.mustWait(device, payload.length)) return;
		this.planReport(this.interval);
		this.#lastLength = payload.length;
		const acknowledgesOrder = this.#order !== undefined;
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
			this.#packages?.fleet?.afterReport();
			if (this.#reporter.hasNews) this.planReport(0);
			if (result.outcome === "unacknowledged")
				this.#services.log.warn("LoRaWAN: an uplink was not acknowledged");
			if (acknowledgesOrder) this.obey();
		};
		try {
			device.send(this.#reporter.port, payload, {
				confirmed:
					this.#packages?.certification?.confirmed ??
					settings.get(UPLINK_SETTINGS, "lorawan.confirmed"),
				onDone,
			});
		} catch (error) {
			if (!(error instanceof LoRaWanError)) throw error;
			faults.raise(FAULT, error.message);
		}
	}

	private needsTime(now: number): boolean {
		const { settings, time, network, life } = this.#services;
		if (now - this.#askedTimeAt < TIME_RETRY_MS || time.age <= TIME_MAX_AGE_MS) return false;
		// Just after a start, NTP may be on its way, and costs the gateway nothing.
		const hopesForNtp = life.mode === "normal" && now < 600_000 && network.status.ssid !== "";
		const knowsRequest = settings.get(LORAWAN_SETTINGS, "lorawan.version") !== "1.0.2";
		return knowsRequest && !hopesForNtp;
	}

	/** Adds a link check to the next report if one is due. Returns whether a join should follow it. */
	private watchSilence(device: LoRaWanDevice, now: number): boolean {
		if (this.#silence?.fCntDown !== device.fCntDown)
			this.#silence = beginSilence(device.status, now);
		const step = takeStep(this.#silence, now);
		if (step) device.requestLinkCheck();
		return step === "join" && !this.isAbp;
	}

	private onSettings(paths: readonly string[]): void {
		if (paths.some((path) => path in UPLINK_SETTINGS.fields)) this.replan();
	}

	private onJoined(): void {
		this.#services.log.info(`LoRaWAN: joined as ${this.#device?.status.devAddr}`);
		this.#silence = undefined;
		this.planReport(0);
	}

	private onDownlink(downlink: Downlink): void {
		if (this.#packages?.take(downlink)) return;
		this.#order = takeDownlink(this.#services, downlink) ?? this.#order;
		if (!this.#order) return;
		// A network that gets no acknowledgement may give the order again.
		if (downlink.confirmed) this.reportNow();
		else this.obey();
	}

	private obey(): void {
		const order = this.#order;
		this.#order = undefined;
		if (!order) return;
		this.#services.log.info(`LoRaWAN: the network has asked the board to ${order}`);
		try {
			if (order === "restart") this.restartSoon();
			else if (!this.isAbp) this.#device?.joinAgain();
			// With new counters, the order itself could be replayed for ever.
			else this.#device?.resetSession({ keepsCounters: true });
		} catch (error) {
			this.#services.faults.raise(FAULT, describeError(error));
		}
	}
}
