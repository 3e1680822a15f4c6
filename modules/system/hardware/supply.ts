import AXP192 from "embedded:peripheral/Power/axp192";
import type { Board } from "./board";
import { type DigitalPin, openOutput } from "./io";

// AXP192 data sheet, 9.11.
const OUTPUTS = 0x12;
const DCDC1_VOLTAGE = 0x26;
const LDO_VOLTAGES = 0x28;
const Rail = Object.freeze({ display: 0x01, radio: 0x04, gps: 0x08 });
const DCDC_3V3 = 0x68;
const BOTH_LDOS_3V3 = 0xff;

// The SDK leaves this table open, which would take RAM.
Object.freeze((AXP192 as { CHARGE_CURRENT?: object }).CHARGE_CURRENT);

/** Switches on the board's other chips, through a Vext pin or a power chip. */
export class Supply {
	readonly #vext: DigitalPin | undefined;
	readonly #chip: AXP192 | undefined;

	constructor({ peripheralPower, powerChip, display, io }: Board) {
		this.#vext = peripheralPower && openOutput(peripheralPower, 0);
		if (!powerChip) return;
		this.#chip = new AXP192({ peripheral: { ...display.i2c, io: io.SMBus } });
		// The SDK's own LDO setters write the wrong register.
		this.#chip.writeByte(DCDC1_VOLTAGE, DCDC_3V3);
		this.#chip.writeByte(LDO_VOLTAGES, BOTH_LDOS_3V3);
		this.switch(Rail.display | Rail.radio, true);
	}

	/** Undefined without a power chip. */
	get batteryMillivolts(): number | undefined {
		return this.#chip && Math.round(this.#chip.batteryVoltage * 1000);
	}

	powerGps(on: boolean): void {
		this.switch(Rail.gps, on);
	}

	/** The display's rail stays on with a power chip: unpowered, the panel would hold the I²C bus. */
	powerDown(): void {
		this.#vext?.write(1);
		this.switch(Rail.radio | Rail.gps, false);
	}

	/** The other bits include the ESP32's own supply. */
	private switch(rails: number, on: boolean): void {
		const outputs = this.#chip?.readByte(OUTPUTS) ?? 0;
		this.#chip?.writeByte(OUTPUTS, on ? outputs | rails : outputs & ~rails);
	}
}
