import type { I2cDevice } from "./i2c-device";

const CHIP_ID = 0xd0;
export const BOSCH_ADDRESSES = Object.freeze([0x76, 0x77]);

/** These chips share their addresses, and shops often sell one as another. */
export function boschChip(device: I2cDevice): string | undefined {
	const [id] = device.readRegisters(CHIP_ID, 1);
	if (id === 0x58) return "BMP280";
	if (id === 0x60) return "BME280";
	return id === 0x61 ? "BME680" : undefined;
}

export function expectBoschChip(device: I2cDevice, expected: string): void {
	const found = boschChip(device);
	if (found === expected) return;
	throw new Error(
		found ? `the chip is a ${found}, so choose that kind` : `the chip is no ${expected}`,
	);
}
