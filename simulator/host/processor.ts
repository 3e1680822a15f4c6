import type { FirmwareSlots } from "./firmware-slots";
import { bytesOf } from "./stand-in";

const RETAINED_BYTES = 2048;

/** What the C calls in modules/esp32 act on. */
export interface Processor {
	/** RTC memory. */
	retained: Buffer;
	readonly slots: FirmwareSlots;
	readonly wokeByTimer: boolean;
	readonly rtcMillis: number;
	readonly heldPins: Set<number>;
	/** Without `ms`, it is a restart. */
	halt(ms?: number, wakePin?: number): void;
}

/** They act only while `running`: on the chip, nothing follows a halt. */
export function processorFunctions(
	processor: Processor,
	running: () => boolean,
): Record<string, unknown> {
	return {
		signalbox_readRetained: (): ArrayBuffer => new Uint8Array(processor.retained).buffer,
		signalbox_writeRetained(bytes: Uint8Array): void {
			if (bytes.length > RETAINED_BYTES) throw new RangeError("too much to retain");
			if (running()) processor.retained = bytesOf(bytes);
		},
		signalbox_rtcMillis: (): number => processor.rtcMillis,
		signalbox_wokeByTimer: (): boolean => processor.wokeByTimer,
		signalbox_holdPin(pin: number, hold: boolean): void {
			if (hold) processor.heldPins.add(pin);
			else processor.heldPins.delete(pin);
		},
		signalbox_deepSleep: (ms: number, wakePin: number): void => processor.halt(ms, wakePin),
		signalbox_restart: (): void => processor.halt(),
		signalbox_keepFirmware(): void {
			if (running()) processor.slots.keep();
		},
	};
}
