import type { Gpio } from "../chips/gpio";
import type { EventLoop } from "./event-loop";
import type { FirmwareSlots } from "./firmware-slots";
import { bytesOf } from "./stand-in";
import type { Waking } from "./waking";

const RETAINED_BYTES = 2048;

export type ResetReason = "power" | "software" | "sleep" | "panic" | "watchdog" | "brownout";

/** What the C calls in modules/esp32 act on. */
export interface Processor {
	/** RTC memory. */
	retained: Buffer;
	readonly slots: FirmwareSlots;
	readonly wokeByTimer: boolean;
	readonly rtcMillis: number;
	/** Each with the level that it keeps. */
	readonly heldPins: Map<number, number | undefined>;
	readonly waking: Waking;
	readonly resetReason: ResetReason;
	/** Undefined unless the firmware has asked for one to be left. */
	abortNote: string | undefined;
	crash(reason: ResetReason): void;
	/** Without `ms`, it is a restart. */
	halt(ms?: number, wakePin?: number): void;
}

/** They act only while the loop is alive: on the chip, nothing follows a halt. */
export function processorFunctions(
	processor: Processor,
	loop: EventLoop,
	gpio: Gpio,
): Record<string, unknown> {
	const running = (): boolean => loop.alive;
	const lastNote = processor.abortNote ?? "";
	processor.abortNote = undefined;
	return {
		signalbox_readRetained: (): ArrayBuffer => new Uint8Array(processor.retained).buffer,
		signalbox_writeRetained(bytes: Uint8Array): void {
			if (bytes.length > RETAINED_BYTES) throw new RangeError("too much to retain");
			if (running()) processor.retained = bytesOf(bytes);
		},
		signalbox_rtcMillis: (): number => processor.rtcMillis,
		signalbox_wokeByTimer: (): boolean => processor.wokeByTimer,
		signalbox_holdPin(pin: number, hold: boolean): void {
			if (hold) processor.heldPins.set(pin, gpio.level(pin));
			else processor.heldPins.delete(pin);
		},
		signalbox_releaseWakePin: (pin: number): void => void processor.waking.rtcPins.delete(pin),
		signalbox_wakeOnPins: (pins: Uint8Array, high: boolean): void =>
			processor.waking.setGroup([...pins], high),
		signalbox_pullUpInSleep: (pin: number): void => void processor.waking.pulledUp.add(pin),
		signalbox_wokeByPin: (pin: number): boolean => processor.waking.wokenBy.includes(pin),
		signalbox_watchForFailures(limit: number): void {
			processor.abortNote = "";
			loop.watch(limit, () => processor.crash("watchdog"));
		},
		signalbox_resetReason: (): ResetReason => processor.resetReason,
		signalbox_takeAbortNote: (): ArrayBuffer =>
			new TextEncoder().encode(lastNote).buffer as ArrayBuffer,
		// Only the image has a system heap to measure.
		signalbox_freeHeap: (): undefined => undefined,
		signalbox_lowestFreeHeap: (): undefined => undefined,
		signalbox_deepSleep: (ms: number, wakePin: number): void => processor.halt(ms, wakePin),
		signalbox_restart: (): void => processor.halt(),
		signalbox_firmwareState: (): string => processor.slots.state,
		signalbox_bootSpareFirmware: (): boolean => running() && processor.slots.bootSpare(),
		signalbox_keepFirmware(): void {
			if (running()) processor.slots.keep();
		},
	};
}
