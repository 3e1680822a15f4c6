// What the SDK has and its own typings leave out. Both mcconfig and `npm run typecheck` read this.

declare module "crypt" {
	export class BlockCipher {
		constructor(cipher: "AES", key: ArrayBuffer);
	}

	export class Mode {
		constructor(mode: "ECB" | "CBC" | "CTR", cipher: BlockCipher, iv?: ArrayBuffer);
		encrypt(data: ArrayBuffer): ArrayBuffer;
	}
}

declare module "embedded:RTC/DS3231" {
	export default class DS3231 {
		constructor(options: { clock: object });
		time: number | undefined;
		close(): void;
	}
}

declare module "embedded:peripheral/Power/axp192" {
	export default class AXP192 {
		constructor(options: { peripheral: object });
		readonly batteryVoltage: number;
		readByte(register: number): number;
		writeByte(register: number, value: number): void;
	}
}

declare module "embedded:sensor/Temperature/TMP102" {
	export default class TMP102 {
		constructor(options: { sensor: object });
		sample(): { temperature: number };
		close(): void;
	}
}

declare module "embedded:sensor/Barometer-Temperature/BMP280" {
	export default class BMP280 {
		constructor(options: { sensor: object });
		sample(): { thermometer: { temperature: number }; barometer: { pressure: number } };
		close(): void;
	}
}

/** The base of a class whose instances hold memory of C's, which `destructor` frees. */
declare function Native(destructor: string): new () => object;
