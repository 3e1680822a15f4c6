import { hardware } from "simulator/desktop/hardware";

export function openUart(
	receive: number,
	transmit: number,
	baud: number,
	inverted: boolean,
	evenParity: boolean,
): void {
	hardware().wires.openUart(receive, transmit, baud, inverted, evenParity);
}

export function tuneUart(baud: number, inverted: boolean, evenParity: boolean): void {
	hardware().wires.tuneUart(baud, inverted, evenParity);
}

export function readUart(most: number): ArrayBuffer | undefined {
	return hardware().wires.readUart(most);
}

export function writeUart(bytes: ArrayBuffer): void {
	hardware().wires.writeUart(bytes);
}

export function closeUart(): void {
	hardware().wires.closeUart();
}
