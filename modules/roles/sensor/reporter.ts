import BMP280 from "embedded:sensor/Barometer-Temperature/BMP280";
import TMP102 from "embedded:sensor/Temperature/TMP102";
import type { Reporter } from "signalbox/links/lorawan/link";
import { WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import type { Using } from "signalbox/roles/role";
import { NO_PIN } from "signalbox/settings/fields";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { readMillivolts } from "signalbox/system/io";
import { LentBus } from "signalbox/system/lent-bus";
import { SENSOR_SETTINGS } from "./settings";

export const SENSOR_USES = Object.freeze(["battery", "board", "faults", "settings"] as const);
type Services = Using<typeof SENSOR_USES>;

/** A Cayenne LPP item: its channel, its type and its value. */
type Item = readonly number[];

interface Probe {
	read(): Item[];
	close(): void;
}

const Lpp = Object.freeze({ digital: 0x00, analog: 0x02, temperature: 0x67, pressure: 0x73 });
const Channel = Object.freeze({ battery: 1, sensor: 2, pressure: 3 });
/** The I²C sensors need this long for their first measurement. */
const SETTLE_MS = 100;
const FAULT = "sensor";

function word(channel: number, type: number, value: number): Item {
	return [channel, type, Math.round(value) >> 8, Math.round(value)];
}

function openProbe({ board, settings }: Services, kind: string, bus: LentBus<unknown>): Probe {
	const { io, display } = board;
	if (kind === "tmp102") {
		const chip = new TMP102({ sensor: { ...display.i2c, io: bus.io } });
		return {
			read: () => [word(Channel.sensor, Lpp.temperature, 10 * chip.sample().temperature)],
			close: () => chip.close(),
		};
	}
	if (kind === "bmp280") {
		const chip = new BMP280({ sensor: { ...display.i2c, io: bus.io } });
		const read = (): Item[] => {
			const { thermometer, barometer } = chip.sample();
			return [
				word(Channel.sensor, Lpp.temperature, 10 * thermometer.temperature),
				word(Channel.pressure, Lpp.pressure, barometer.pressure / 10),
			];
		};
		return { read, close: () => chip.close() };
	}
	const pin = settings.get(WIRING_SETTINGS, "pins.sensor");
	if (pin === NO_PIN) throw new Error("choose its pin under Wiring");
	if (kind === "digital") {
		const input = new io.Digital({ pin, mode: io.Digital.InputPullUp });
		return {
			read: () => [[Channel.sensor, Lpp.digital, input.read()]],
			close: () => input.close(),
		};
	}
	// The SDK reads the second converter as 0, or not at all, while Wi-Fi uses it.
	if (board.processor === "esp32" ? pin < 32 : pin > 10)
		throw new Error(`GPIO${pin} cannot measure while Wi-Fi is on`);
	const input = new io.Analog({ pin });
	return {
		read: () => [word(Channel.sensor, Lpp.analog, readMillivolts(input) / 10)],
		close: () => input.close(),
	};
}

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
		const { board, settings, battery, faults } = this.#services;
		const kind = settings.get(SENSOR_SETTINGS, "sensor.kind");
		const attempt = (action: () => void): void => {
			try {
				action();
			} catch (error) {
				faults.raise(FAULT, `the ${kind} sensor cannot be read: ${describeError(error)}`);
			}
		};
		const finish = (): void => {
			const items: Item[] = [];
			attempt(() => {
				items.push(...(this.#probe?.read() ?? []));
				if (this.#probe || kind === "") faults.clear(FAULT);
			});
			this.closeProbe();
			const reading = battery.read();
			const level = reading ? word(Channel.battery, Lpp.analog, reading.millivolts / 10) : [];
			onDone((room) => {
				while (items.flat().length > room) items.pop();
				// Where room is short, the sensor matters more than the battery.
				return Uint8Array.from(
					items.flat().length + level.length > room ? items.flat() : [...level, ...items.flat()],
				);
			});
		};
		if (kind === "") {
			finish();
			return;
		}
		attempt(() => {
			this.#bus = new LentBus(kind === "tmp102" ? board.io.SMBus : board.io.I2C);
			this.#probe = openProbe(this.#services, kind, this.#bus);
		});
		this.#settling = new Alarm(finish);
		this.#settling.set(SETTLE_MS);
	}

	close(): void {
		this.#settling?.cancel();
		this.closeProbe();
		this.#services.faults.clear(FAULT);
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
