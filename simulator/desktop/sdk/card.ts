import { hardware } from "simulator/desktop/hardware";

export function openCard(select: number, out: number, clock: number, input: number): void {
	hardware().wires.openCard(select, out, clock, input);
}

export function askCard(
	operation: number,
	path: string,
	position: number,
	bytes?: ArrayBuffer,
): void {
	hardware().wires.askCard(operation, path, position, bytes);
}

export function cardOutcome(): number | undefined {
	return hardware().wires.cardOutcome();
}

export function cardBytes(): ArrayBuffer {
	return hardware().wires.cardBytes();
}
