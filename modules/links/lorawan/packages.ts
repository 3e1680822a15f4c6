import type { LoRaWanDevice } from "signalbox/lorawan/device";
import { LoRaWanError } from "signalbox/lorawan/errors";
import type { Downlink, LoRaWanOptions } from "signalbox/lorawan/options";
import { CERTIFICATION_PORT, Certification } from "signalbox/lorawan/packages/certification";
import { Outbox } from "signalbox/lorawan/packages/outbox";
import { firmwareVersion } from "signalbox/system/build";
import { Fleet, openGroups, type SuspendedFleet } from "./fleet";
import { rootKeyFrom } from "./keys";
import type { LinkServices } from "./services";
import { LORAWAN_SETTINGS, type LoRaWanValues, pingPeriodicityOf } from "./settings";

/** What the packages need of the link. */
export interface PackageHost {
	restartSoon(): void;
	/** The interval between reports has changed. */
	replan(): void;
}

/** RP002 1.0.3. */
const REGIONAL_PARAMETERS = Object.freeze([2, 1, 0, 3]);

export function wantsPackages(values: LoRaWanValues): boolean {
	return values["lorawan.packages"] !== "off" || values["lorawan.certification"];
}

/** The application packages that the owner has switched on. A link without any has none of this in RAM. */
export class Packages {
	fleet: Fleet | undefined;
	certification: Certification | undefined;
	/** The link's own, with what the packages add. The device is made with these. */
	readonly deviceOptions: LoRaWanOptions;
	readonly #services: LinkServices;
	#outbox: Outbox | undefined;

	constructor(services: LinkServices, options: LoRaWanOptions) {
		const values = services.settings.of(LORAWAN_SETTINGS);
		const rootKey = rootKeyFrom(values);
		this.#services = services;
		this.deviceOptions = options;
		if (rootKey) Object.assign(options, { multicast: openGroups(services, rootKey, options) });
		if (!values["lorawan.certification"]) return;
		Object.assign<LoRaWanOptions, Partial<LoRaWanOptions>>(options, {
			underTest: { ignoresDutyCycle: false },
			onBeacon: (beacon) => this.certification?.onBeacon(beacon),
			onAcknowledged: (port) => port || this.certification?.countDownlink(),
		});
	}

	get idleFor(): number {
		if (this.certification || !this.#outbox?.isEmpty) return 0;
		return this.fleet?.idleFor ?? Number.POSITIVE_INFINITY;
	}

	start(device: LoRaWanDevice, host: PackageHost, suspended?: SuspendedFleet): void {
		const { clock, settings } = this.#services;
		const { radio, region, multicast, underTest, onError = () => {} } = this.deviceOptions;
		const values = settings.of(LORAWAN_SETTINGS);
		const rootKey = rootKeyFrom(values);
		const outbox = new Outbox(device, clock, onError);
		this.#outbox = outbox;
		if (rootKey) {
			const version = values["lorawan.packages"] === "1.0.0" ? 1 : 2;
			const groups = multicast as ReturnType<typeof openGroups>;
			const options = { version, region, rootKey, groups, device, outbox } as const;
			this.fleet = new Fleet(this.#services, options, suspended);
		}
		if (!underTest) return;
		const versions = [firmwareVersion(), values["lorawan.version"]].flatMap(fourNumbers);
		this.certification = new Certification(
			{
				radio,
				region,
				underTest,
				versions: [...versions, ...REGIONAL_PARAMETERS],
				pingPeriodicity: pingPeriodicityOf(values),
				restart: () => host.restartSoon(),
				disable: () => void settings.patch({ "lorawan.certification": false }),
				onInterval: () => host.replan(),
			},
			device,
			outbox,
		);
	}

	diagnosis(): string | undefined {
		if (this.certification)
			return "Certification mode is on, so the network can steer the radio. Switch it off after the test.";
		return this.fleet
			? this.fleet.diagnosis()
			: "Enter the GenAppKey, which multicast and files need.";
	}

	/** Returns whether the downlink was a package's. */
	take(downlink: Downlink): boolean {
		const { port, group } = downlink;
		const { certification } = this;
		certification?.countDownlink();
		try {
			if (port !== CERTIFICATION_PORT || !certification) return this.fleet?.take(downlink) === true;
			if (group === undefined) certification.take(downlink);
		} catch (error) {
			if (!(error instanceof LoRaWanError)) throw error;
			this.deviceOptions.onError?.(error);
		}
		return true;
	}

	close(): void {
		this.#outbox?.close();
		this.fleet?.close();
	}
}

/** Of a version such as "1.1" or "0.2.0+abc1234". */
function fourNumbers(version: string): number[] {
	return [...version.split("+")[0].split("."), "0", "0"]
		.slice(0, 4)
		.map((part) => Number.parseInt(part, 10));
}
