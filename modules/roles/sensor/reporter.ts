import type { Reporter } from "signalbox/links/lorawan/link";
import { WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import type { Using } from "signalbox/roles/role";
import type { Connections, Probe, Reading } from "signalbox/sensors/sensor";
import { findSensor } from "signalbox/sensors/sensor-list";
import { NO_PIN } from "signalbox/settings/fields";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { LentBus } from "signalbox/system/lent-bus";
import { packReport } from "./payload";
import { SENSOR_SETTINGS } from "./settings";

export const SENSOR_USES = Object.freeze(["battery", "board", "faults", "settings"] as const);
type Services = Using<typeof SENSOR_USES>;

/** The I²C sensors need this long for their first measurement. */
const SETTLE_MS = 100;
const FAULT = "sensor";

/** The sensor is opened for each reading, so that one that was unplugged is found again. */
export class SensorReporter implements Reporter {
	readonly port = 1;
	readonly #services: Services;
	#settling: Alarm | undefined;
	#probe: Probe | undefined;
	#bus: LentBus<unknown> | undefined;

	constructor(services: Services) {
		this.#services = services;
	}

	collect(onDone: (pack: (room: number) => Uint8Array) => void): void {
		const { settings, battery, faults } = this.#services;
		const kind = settings.get(SENSOR_SETTINGS, "sensor.kind");
		const attempt = (action: () => void): void => {
			try {
				action();
			} catch (error) {
				faults.raise(FAULT, `the ${kind} sensor cannot be read: ${describeError(error)}`);
			}
		};
		const finish = (): void => {
			let readings: Reading[] = [];
			attempt(() => {
				readings = this.#probe?.read() ?? [];
				if (this.#probe || kind === "") faults.clear(FAULT);
			});
			this.closeProbe();
			const millivolts = battery.read()?.millivolts;
			onDone((room) => packReport(readings, millivolts, room));
		};
		if (kind === "") {
			finish();
			return;
		}
		attempt(() => {
			const sensor = findSensor(kind);
			if (!sensor) throw new Error("this firmware has no driver for it");
			this.#probe = sensor.open(this.connections());
		});
		this.#settling = new Alarm(finish);
		this.#settling.set(SETTLE_MS);
	}

	close(): void {
		this.#settling?.cancel();
		this.closeProbe();
		this.#services.faults.clear(FAULT);
	}

	private connections(): Connections {
		const { board, settings } = this.#services;
		return {
			board,
			i2c: (io) => {
				const bus = new LentBus(io);
				this.#bus = bus;
				return { ...board.display.i2c, io: bus.io };
			},
			pin() {
				const pin = settings.get(WIRING_SETTINGS, "pins.sensor");
				if (pin === NO_PIN) throw new Error("choose its pin under Wiring");
				return pin;
			},
		};
	}

	private closeProbe(): void {
		try {
			this.#probe?.close();
		} catch {
			// Closing writes to a chip that may be gone.
		}
		this.#bus?.close();
		this.#probe = this.#bus = undefined;
	}
}
