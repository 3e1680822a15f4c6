// TS009, the protocol by which a test laboratory steers a device, in version 1. A downlink holds one command.

import type { LoRaWanDevice } from "signalbox/lorawan/device";
import type { Downlink, HeardBeacon, LoRaWanOptions } from "signalbox/lorawan/options";
import { bandOf } from "signalbox/lorawan/region";
import { MAX_CARRIER_MS } from "signalbox/radio/radio";
import { viewOf } from "signalbox/system/bytes";
import { type Answer, frequencyAt, littleEndian } from "./commands";
import type { Outbox } from "./outbox";

export interface CertificationOptions extends Pick<LoRaWanOptions, "radio" | "region"> {
	/** The device's own `underTest`. */
	readonly underTest: { ignoresDutyCycle: boolean };
	/** Four numbers each, of the firmware, of LoRaWAN and of the Regional Parameters. */
	readonly versions: readonly number[];
	readonly pingPeriodicity: number;
	restart(): void;
	/** Switches this protocol off for good. */
	disable(): void;
	/** `interval` has changed. */
	onInterval(): void;
}

export const CERTIFICATION_PORT = 224;
const PACKAGE_ID = 6;
const PACKAGE_VERSION = 1;
const Command = Object.freeze({
	packageVersion: 0x00,
	reset: 0x01,
	join: 0x02,
	switchClass: 0x03,
	adr: 0x04,
	dutyCycle: 0x05,
	periodicity: 0x06,
	frameType: 0x07,
	echo: 0x08,
	downlinkCount: 0x09,
	resetDownlinkCount: 0x0a,
	linkCheck: 0x20,
	deviceTime: 0x21,
	pingSlotInfo: 0x22,
	reportBeacons: 0x40,
	beaconReport: 0x41,
	beaconCount: 0x42,
	resetBeaconCount: 0x43,
	carrier: 0x7d,
	disable: 0x7e,
	versions: 0x7f,
});
/** Seconds. The first stands for the device's own. */
const INTERVALS = Object.freeze([0, 5, 10, 20, 30, 40, 50, 60, 120, 240, 480]);
const FrameType = Object.freeze({ unconfirmed: 1, confirmed: 2 });
const Class = Object.freeze({ b: 1, c: 2 });
const CARRIER_FIELD_BYTES = 6;

/** What the test has changed is kept in RAM alone, so a restart undoes it. */
export class Certification {
	/** These two stand in for the settings. The interval is in ms. */
	interval: number | undefined;
	confirmed: boolean | undefined;
	readonly #options: CertificationOptions;
	readonly #device: LoRaWanDevice;
	readonly #outbox: Outbox;
	#downlinks = 0;
	#beacons = 0;
	#reportsBeacons = false;
	#pingPeriodicity: number;

	constructor(options: CertificationOptions, device: LoRaWanDevice, outbox: Outbox) {
		this.#options = options;
		this.#device = device;
		this.#outbox = outbox;
		this.#pingPeriodicity = options.pingPeriodicity;
	}

	/** For every downlink with a port, and every acknowledgement without one. */
	countDownlink(): void {
		this.#downlinks++;
	}

	take({ payload }: Downlink): void {
		if (payload.length === 0) return;
		const answer = this.ask(payload[0], payload.subarray(1));
		if (answer) this.send(answer);
		else if (payload.length === 1) this.act(payload[0]);
		else this.change(payload[0], payload.subarray(1));
	}

	onBeacon(beacon: HeardBeacon | "missed" | "lost"): void {
		const heard = typeof beacon === "object" ? beacon : undefined;
		if (heard) this.#beacons++;
		if (beacon === "lost") this.#beacons = 0;
		if (!this.#reportsBeacons) return;
		const { frequency = 0, dataRate = 0, rssi = 0, snr = 0, param = 0, time = 0 } = heard ?? {};
		this.send([
			Command.beaconReport,
			Number(beacon !== "lost"),
			...littleEndian(this.#beacons, 2),
			...littleEndian(frequency / 100, 3),
			dataRate,
			...littleEndian(rssi, 2),
			...littleEndian(snr, 1),
			param,
			...littleEndian(time / 1000, 4),
			...(heard?.gatewayInfo ?? new Uint8Array(7)),
		]);
	}

	private send(answer: Answer): void {
		this.#outbox.add(CERTIFICATION_PORT, [answer], { confirmed: this.confirmed });
	}

	private ask(command: number, fields: Uint8Array): Answer | undefined {
		switch (command) {
			case Command.packageVersion:
				return [command, PACKAGE_ID, PACKAGE_VERSION];
			case Command.echo:
				return [command, ...fields.map((byte) => byte + 1)].slice(0, this.#outbox.room);
			case Command.downlinkCount:
				return [command, ...littleEndian(this.#downlinks, 2)];
			case Command.beaconCount:
				return [command, ...littleEndian(this.#beacons, 2)];
			case Command.versions:
				return [command, ...this.#options.versions];
			default:
				return undefined;
		}
	}

	/** The commands without fields. */
	private act(command: number): void {
		if (command === Command.reset) this.#options.restart();
		if (command === Command.join) this.#device.joinAgain();
		if (command === Command.resetDownlinkCount) this.#downlinks = 0;
		if (command === Command.linkCheck) this.#device.requestLinkCheck();
		if (command === Command.deviceTime) this.#device.requestTime();
		if (command === Command.resetBeaconCount) this.#beacons = 0;
		if (command === Command.disable) this.#options.disable();
	}

	private change(command: number, fields: Uint8Array): void {
		const device = this.#device;
		const [value] = fields;
		switch (command) {
			case Command.switchClass:
				if (value <= Class.c) this.switchClass(value);
				break;
			case Command.adr:
				device.configure({ dataRate: value ? undefined : (device.status.dataRate ?? 0) });
				break;
			case Command.dutyCycle:
				this.#options.underTest.ignoresDutyCycle = value === 0;
				break;
			case Command.periodicity:
				if (value >= INTERVALS.length) break;
				this.interval = 1000 * INTERVALS[value] || undefined;
				this.#options.onInterval();
				break;
			case Command.frameType:
				if (value === FrameType.unconfirmed || value === FrameType.confirmed)
					this.confirmed = value === FrameType.confirmed;
				break;
			case Command.pingSlotInfo:
				this.#pingPeriodicity = value & 0x07;
				if (device.status.beacon) this.switchClass(Class.b);
				break;
			case Command.reportBeacons:
				this.#reportsBeacons = value !== 0;
				break;
			case Command.carrier:
				if (fields.length === CARRIER_FIELD_BYTES) this.sendCarrier(viewOf(fields));
				break;
		}
	}

	private switchClass(wanted: number): void {
		this.#device.configure({
			classC: wanted === Class.c,
			pingPeriodicity: wanted === Class.b ? this.#pingPeriodicity : undefined,
		});
	}

	/** Only within the region's bands, and at a power that the chip bears for long. */
	private sendCarrier(fields: DataView): void {
		const { radio, region } = this.#options;
		const { minPower, maxContinuousPower } = radio.traits;
		const frequency = frequencyAt(fields, 2);
		const power = Math.max(minPower, Math.min(fields.getInt8(5), maxContinuousPower));
		if (!bandOf(region, frequency)) return;
		const giveBack = this.#device.lendRadio();
		const sendFor = (left: number): void => {
			const duration = Math.min(left, MAX_CARRIER_MS);
			if (duration > 0) radio.sendCarrier(duration, () => sendFor(left - duration));
			else giveBack();
		};
		radio.configure({ frequency, power });
		sendFor(1000 * fields.getUint16(0, true));
	}
}
