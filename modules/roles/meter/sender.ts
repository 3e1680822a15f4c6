import { ASKING_USES, Asking } from "signalbox/links/direct/asking";
import type { MeterSummary } from "signalbox/links/meter/rows";
import { DWELL_MS, longestFrame, type PeerTuning } from "signalbox/links/peer-link";
import {
	decodeBatch,
	encodeWholeBatch,
	FIRST_SAMPLE_LENGTH,
	HEADER_LENGTH,
} from "signalbox/meter/batch";
import { FRAME_OVERHEAD, formatId } from "signalbox/meter/frames";
import { LiveFeed } from "signalbox/meter/live-feed";
import type { Reading } from "signalbox/meter/obis";
import { BatchQueue } from "signalbox/meter/queue";
import { Sampler, type Samples } from "signalbox/meter/sampler";
import { Sender } from "signalbox/meter/sender";
import { hardwareId } from "signalbox/net/network";
import { idleRole } from "signalbox/roles/common/idle-role";
import { WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import type { RunningRole, Using } from "signalbox/roles/role";
import { NO_PIN } from "signalbox/settings/fields";
import { describeError } from "signalbox/system/errors";
import { counted } from "signalbox/system/text";
import { MeterInput } from "./input";
import { senderPage } from "./page";
import { METER_SENDER_SETTINGS } from "./settings";

export const SENDER_USES = Object.freeze([
	...ASKING_USES,
	"battery",
	"clock",
	"identity",
	"store",
	"time",
] as const);
type Services = Using<typeof SENDER_USES>;

/** Of the duty cycle, which leaves room for repeats; and of the air, which leaves it for 15 others. */
const SHARE_OF_DUTY = 0.4;
const SHARE_OF_AIR = 0.02;
const CLOCK_TOLERANCE_MS = 1500;
const ErrorKind = Object.freeze({ meter: 1, decode: 2, transmit: 3 });
const FAULT = "meter";
const RANGE_FAULT = "meter's reading";

export function startSender(services: Services, tuning: PeerTuning): RunningRole {
	const { settings, identity } = services;
	const id = Number.parseInt(
		settings.get(METER_SENDER_SETTINGS, "meter.id") || hardwareId(identity).slice(-4),
		16,
	);
	const { region } = tuning;
	const maxLength = longestFrame(tuning);

	let obstacle: string | undefined;
	if (maxLength < FRAME_OVERHEAD + HEADER_LENGTH + FIRST_SAMPLE_LENGTH)
		obstacle = `No batch fits the ${DWELL_MS} ms of ${region.name}: lower the spreading factor, or use 500 kHz`;
	if (settings.get(WIRING_SETTINGS, "pins.serial") === NO_PIN)
		obstacle = "Choose the serial input pin under Wiring";
	if (!settings.isSet("meter.key")) return new Asking(services, tuning, "meter", id);
	return obstacle
		? idleRole("Meter", obstacle)
		: new SenderRole(services, tuning, id, maxLength - FRAME_OVERHEAD);
}

class SenderRole implements RunningRole {
	readonly pages = [senderPage(() => this.summary)];
	readonly #services: Services;
	readonly #id: number;
	readonly #queue: BatchQueue;
	readonly #input: MeterInput;
	readonly #sampler: Sampler;
	readonly #sender: Sender;
	readonly #live: LiveFeed;
	readonly #counts = { outOfRange: 0, unanswered: 0, refused: 0 };
	#reading: Reading | undefined;
	#batchId: number;
	#lastError = 0;
	#damagedBefore = 0;

	constructor(services: Services, tuning: PeerTuning, id: number, maxLength: number) {
		const { settings, store, time, airtime, faults, changed } = services;
		const values = settings.of(METER_SENDER_SETTINGS);
		this.#services = services;
		this.#id = id;
		this.#queue = new BatchQueue(store);
		const last = this.#queue.last && decodeBatch(this.#queue.last);
		this.#batchId = last?.id ?? 0;
		this.#input = new MeterInput(
			services,
			(reading) => this.onReading(reading),
			last?.energy.at(-1),
		);
		this.#sender = new Sender({
			...tuning,
			airtime,
			id,
			key: values["meter.key"],
			queue: this.#queue,
			needsTime: () => time.now() === undefined,
			onTime(now) {
				const isOff = Math.abs(now - (time.now() ?? 0)) > CLOCK_TOLERANCE_MS;
				if (isOff && time.fix?.source !== "ntp") time.set(now, "receiver");
			},
			onUnanswered: () => {
				this.#counts.unanswered++;
				this.#lastError = ErrorKind.transmit;
			},
			onChanged: () => changed.emit(),
			onError: (message) => faults.raise(FAULT, message),
		});
		const share = Math.min(SHARE_OF_AIR, SHARE_OF_DUTY * tuning.band.dutyCycle);
		this.#sampler = new Sampler({
			minStep: values["meter.step"],
			share,
			isWide: true,
			maxLength,
			airtimeOf: (length) => this.#sender.channel.airtimeOf(FRAME_OVERHEAD + length),
			onBatch: (samples) => services.backlog.add(() => this.store(samples)),
			onOutOfRange: () => {
				this.#counts.outOfRange++;
				this.#lastError = ErrorKind.decode;
				faults.raise(RANGE_FAULT, "a value is too large for a batch, and is left out");
			},
		});
		const batchesUse = this.#sampler.linkStep / values["meter.step"];
		this.#live = new LiveFeed(this.#sender, services.clock, share, batchesUse);
	}

	status(): object {
		const { step, linkStep } = this.#sampler;
		const { failures, rssi = null } = this.#sender;
		const link = {
			step,
			linkStep,
			liveStep: this.#live.step,
			queued: this.#queue.count,
			failures,
			rssi,
		};
		return {
			sender: {
				id: formatId(this.#id),
				reading: this.#reading ?? null,
				partial: this.#input.reader.partial ?? null,
				...link,
				...this.#input.status(),
				...this.#counts,
			},
		};
	}

	diagnosis(): string | undefined {
		const obstacle = this.#input.obstacle();
		const { failures } = this.#sender;
		if (obstacle) return obstacle;
		if (failures >= 3)
			return `${counted(failures, "frame")} sent, none answered: check that the receiver has paired ${formatId(this.#id)} with this key.`;
		return this.#services.time.now() === undefined
			? "Nothing is recorded until the receiver or a DS3231 tells the time."
			: this.#input.advice();
	}

	close(): void {
		this.#sampler.flush();
		this.#services.backlog.finish();
		this.#sampler.close();
		this.#input.close();
		this.#sender.close();
		this.#services.faults.clear(FAULT);
		this.#services.faults.clear(RANGE_FAULT);
	}

	private get summary(): MeterSummary {
		const reading = this.#input.isSilent ? undefined : this.#reading;
		const { failures, rssi } = this.#sender;
		const link = failures > 0 || rssi === undefined ? "No answer" : `Link ${rssi} dBm`;
		return {
			name: reading
				? `Sender ${formatId(this.#id)}, every ${this.#sampler.step} s`
				: this.#input.description,
			watts: reading && (reading.total ?? null),
			wattHours: reading?.imported,
			note: `${link}, ${this.#queue.count} waiting`,
		};
	}

	private onReading(reading: Reading): void {
		const { time, changed } = this.#services;
		const now = time.now();
		this.#reading = reading;
		if (now !== undefined) {
			this.#sampler.add(reading, now / 1000);
			this.#live.add(this.#sampler.balance.of(reading, now / 1000), now / 1000);
			if (!this.#sampler.isOutOfRange) this.#services.faults.clear(RANGE_FAULT);
		}
		changed.emit();
	}

	private store(samples: Samples): void {
		const { battery, faults } = this.#services;
		const { damaged } = this.#input.reader.counts;
		if (damaged > this.#damagedBefore) this.#lastError = ErrorKind.meter;
		this.#damagedBefore = damaged;
		this.#batchId = (this.#batchId + 1) & 0xffff;
		const batch = encodeWholeBatch({
			...samples,
			sender: this.#id,
			id: this.#batchId,
			batteryMillivolts: battery.read()?.millivolts ?? 0,
			errors: [damaged, this.#counts.outOfRange, this.#counts.unanswered, this.#lastError],
		});
		try {
			if (!this.#queue.add(batch)) throw new Error("the queue is full");
			faults.clear(FAULT);
		} catch (error) {
			this.#counts.refused++;
			faults.raise(FAULT, `readings are not being kept: ${describeError(error)}`);
		}
		this.#sender.wake();
	}
}
