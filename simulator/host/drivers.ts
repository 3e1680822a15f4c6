// Stand-ins for the SDK's drivers of small I²C chips. They too go through the bus to the models.

interface Bus {
	write(bytes: Uint8Array): void;
	read(bytes: Uint8Array): void;
	close(): void;
}

interface BusOptions {
	readonly io: new (options: object) => Bus;
}

class Driver {
	readonly #bus: Bus;

	/** Not all of the SDK's drivers close their bus when the chip does not answer. */
	constructor(options: BusOptions, address: number, cleansUp = true) {
		this.#bus = new options.io({ hz: 400_000, address, ...options });
		try {
			this.get(0, 1);
		} catch (error) {
			if (cleansUp) this.#bus.close();
			throw error;
		}
	}

	close(): void {
		this.#bus.close();
	}

	protected get(register: number, length: number): Buffer {
		const bytes = Buffer.alloc(length);
		this.put(register);
		this.#bus.read(bytes);
		return bytes;
	}

	protected put(register: number, ...values: number[]): void {
		this.#bus.write(Uint8Array.of(register, ...values));
	}
}

class AXP192 extends Driver {
	constructor({ peripheral }: { peripheral: BusOptions }) {
		super(peripheral, 0x34, false);
	}

	get batteryVoltage(): number {
		const [high, low] = this.get(0x78, 2);
		return ((high << 4) | low) * 0.0011;
	}

	readByte(register: number): number {
		return this.get(register, 1)[0];
	}

	writeByte(register: number, value: number): void {
		this.put(register, value);
	}
}

const CENTURY = 0x80;

class DS3231 extends Driver {
	constructor({ clock }: { clock: BusOptions }) {
		super(clock, 0x68);
	}

	get time(): number {
		const bytes = this.get(0, 7);
		const century = bytes[5] & CENTURY ? 2000 : 1900;
		bytes[5] &= ~CENTURY;
		const [second, minute, hour, , day, month, year] = bytes.map((bcd) => bcd - 6 * (bcd >> 4));
		return Date.UTC(century + year, month - 1, day, hour, minute, second);
	}

	set time(time: number) {
		const date = new Date(time);
		const fields = date.toISOString().slice(2).split(/\D/);
		const [year, month, day, hour, minute, second] = fields.map((digits) => Number(`0x${digits}`));
		this.put(0, second, minute, hour, date.getUTCDay() + 1, day, month | CENTURY, year);
	}
}

class TMP102 extends Driver {
	constructor({ sensor }: { sensor: BusOptions }) {
		super(sensor, 0x48);
	}

	/** It shuts the chip down first, and if that throws, the bus stays open. */
	override close(): void {
		this.put(1, 0x01, 0x00);
		super.close();
	}

	sample(): { temperature: number } {
		return { temperature: this.get(0, 2).readInt16BE() / 256 };
	}
}

class BMP280 extends Driver {
	constructor({ sensor }: { sensor: BusOptions }) {
		super(sensor, 0x76, false);
	}

	configure({ mode }: { mode: number }): void {
		this.put(0xf4, mode);
	}

	/** The data sheet's floating-point compensation (8.1). */
	sample(): object {
		const trim = this.get(0x88, 24);
		const word = (_: unknown, index: number): number =>
			index === 0 || index === 3 ? trim.readUInt16LE(2 * index) : trim.readInt16LE(2 * index);
		const [t1, t2, t3, p1, p2, p3, p4, p5, p6, p7, p8, p9] = Array.from({ length: 12 }, word);
		const raw = this.get(0xf7, 6);
		const heat = raw.readUIntBE(3, 3) / 16 / 2 ** 17 - t1 / 2 ** 13;
		const fine = 8 * heat * t2 + heat * heat * t3;
		const x = fine / 2 - 64_000;
		const offset = ((x * x * p6) / 2 ** 15 + 2 * x * p5) / 4 + p4 * 2 ** 16;
		const scale = (1 + ((p3 * x * x) / 2 ** 19 + p2 * x) / 2 ** 34) * p1;
		const rough = ((2 ** 20 - raw.readUIntBE(0, 3) / 16 - offset / 2 ** 12) * 6250) / scale;
		const pressure = rough + ((p9 * rough * rough) / 2 ** 31 + (rough * p8) / 2 ** 15 + p7) / 16;
		return { thermometer: { temperature: fine / 5120 }, barometer: { pressure } };
	}
}

export const DRIVERS: Readonly<Record<string, unknown>> = {
	"embedded:peripheral/Power/axp192": AXP192,
	"embedded:RTC/DS3231": DS3231,
	"embedded:sensor/Temperature/TMP102": TMP102,
	"embedded:sensor/Barometer-Temperature/BMP280": BMP280,
};
