import { hardware } from "simulator/desktop/hardware";

export function resetOneWire(pin: number): boolean {
	return hardware().wires.resetOneWire(pin);
}

export function exchangeOneWire(pin: number, bits: number, count: number): number {
	return hardware().wires.exchangeOneWire(pin, bits, count);
}

export function timePulses(pin: number, lowMicros: number): ArrayBuffer {
	return hardware().wires.timePulses(pin, lowMicros);
}

export function countPulses(pin: number, on: boolean): void {
	hardware().wires.countPulses(pin, on);
}

export function takePulses(pin: number): number {
	return hardware().wires.takePulses(pin);
}

export function isWireHigh(pin: number): boolean {
	return hardware().wires.isWireHigh(pin);
}
