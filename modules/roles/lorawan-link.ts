import { type Downlink, LoRaWanDevice } from "signalbox/lorawan/device";
import { LoRaWanError } from "signalbox/lorawan/errors";
import { findRegion } from "signalbox/lorawan/region-list";
import type { Radio } from "signalbox/radio/radio";
import { decodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { loRaWanPage } from "signalbox/ui/pages/lorawan-page";
import { LORAWAN_SETTINGS } from "./lorawan-settings";
import type { RunningRole, Services } from "./role";

/** What a LoRaWAN role sends, and how often. */
export interface Reporter {
	readonly port: number;
	/** Milliseconds. */
	readonly interval: number;
	payload(): Uint8Array;
}

/** Each interval varies by this share, so that two boards do not collide every time. */
const JITTER = 0.1;
const FAULT = "lorawan";

/** Joins with the owner's settings, sends a report on an interval and shows text downlinks. */
export class LoRaWanLink implements RunningRole {
	readonly pages = [
		loRaWanPage(() => ({
			region: this.#region,
			obstacle: this.#obstacle,
			link: this.#device?.status,
		})),
	];
	readonly #services: Services;
	readonly #reporter: Reporter;
	readonly #region: string;
	readonly #obstacle: string | undefined;
	readonly #device: LoRaWanDevice | undefined;
	readonly #nextReport = new Alarm(() => this.#report());

	constructor(services: Services, radio: Radio | undefined, reporter: Reporter) {
		const { settings, store, clock, airtime, log, faults, changed } = services;
		const values = settings.of(LORAWAN_SETTINGS);
		const { "lorawan.devEui": devEui, "lorawan.appKey": appKey } = values;
		const region = findRegion(values["lorawan.region"]);
		this.#services = services;
		this.#reporter = reporter;
		this.#region = values["lorawan.region"];

		if (!radio) this.#obstacle = "No radio";
		else if (!region) this.#obstacle = "Choose a region";
		else if (!devEui) this.#obstacle = "Enter the DevEUI";
		else if (!appKey) this.#obstacle = "Enter the AppKey";
		if (!radio || !region || this.#obstacle) return;

		this.#device = new LoRaWanDevice({
			radio,
			store,
			clock,
			airtime,
			region,
			subBand: values["lorawan.subBand"],
			devEui,
			joinEui: values["lorawan.joinEui"].padStart(16, "0"),
			appKey,
			onJoined: () => {
				log.info(`LoRaWAN: joined as ${this.#device?.status.devAddr}`);
				this.#nextReport.set(0);
			},
			onDownlink: (downlink) => this.#onDownlink(downlink),
			onChanged: () => changed.emit(),
			onError: (error) => faults.raise(FAULT, error.message),
		});
		if (this.#device.joined) this.#nextReport.set(0);
		else this.#device.join();
	}

	status(): object {
		const link = this.#device?.status ?? { state: "off", obstacle: this.#obstacle };
		return { lorawan: { region: this.#region, ...link } };
	}

	close(): void {
		this.#nextReport.cancel();
		this.#device?.close();
		this.#services.faults.clear(FAULT);
	}

	#report(): void {
		const device = this.#device as LoRaWanDevice;
		const { port, interval } = this.#reporter;
		const payload = this.#reporter.payload();
		const wait = device.waitFor(payload.length);
		if (wait > 0) {
			this.#nextReport.set(wait);
			return;
		}
		this.#nextReport.set(interval * (1 + JITTER * (randomFraction() - 0.5)));
		try {
			device.send(port, payload);
			this.#services.faults.clear(FAULT);
		} catch (error) {
			if (!(error instanceof LoRaWanError)) throw error;
			this.#services.faults.raise(FAULT, error.message);
		}
	}

	#onDownlink({ port, payload }: Downlink): void {
		const { log, inbox } = this.#services;
		log.info(`LoRaWAN: ${payload.length} bytes on port ${port}`);
		if (payload.length > 0) inbox.add("LoRaWAN", asText(payload));
	}
}

/** Bytes that are not text are shown as hex. */
function asText(payload: Uint8Array): string {
	const hasControls = payload.some((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x20));
	return (hasControls ? undefined : decodeUtf8(payload)) ?? payload.toHex();
}
