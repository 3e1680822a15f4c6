// What the SDK has and its own typings leave out. Both mcconfig and `npm run typecheck` read this.

declare module "crypt" {
	export class BlockCipher {
		constructor(cipher: "AES", key: ArrayBuffer);
	}

	export class Mode {
		constructor(mode: "ECB" | "CBC" | "CTR", cipher: BlockCipher, iv?: ArrayBuffer);
		encrypt(data: ArrayBuffer): ArrayBuffer;
		decrypt(data: ArrayBuffer): ArrayBuffer;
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
		configure(options: { mode: number }): void;
		close(): void;
	}
}

declare module "embedded:sensor/Barometer-Humidity-Temperature/BME68x" {
	type Data = Record<"status" | "temperature" | "pressure" | "humidity" | "gas_resistance", number>;

	export class BME68x {
		constructor(options: { sensor: object });
		set_conf(options: object): void;
		set_heatr_conf(mode: number, options: object): void;
		set_op_mode(mode: number): void;
		get_data(mode: number): Data[] | undefined;
		close(): void;
	}
}

declare module "embedded:sensor/Humidity-Temperature/SHT3x" {
	export default class SHT3x {
		constructor(options: { sensor: object });
		sample(): { thermometer: { temperature?: number }; hygrometer: { humidity?: number } };
		close(): void;
	}
}

declare module "embedded:sensor/Humidity-Temperature/AHT10" {
	export default class AHT10 {
		constructor(options: { sensor: object });
		sample(): { thermometer: { temperature: number }; hygrometer: { humidity: number } };
		close(): void;
	}
}

declare module "embedded:sensor/Proximity/HC-SR04" {
	export default class HCSR04 {
		constructor(options: { sensor: object });
		sample(): { distance: number | null } | undefined;
		close(): void;
	}
}

declare module "embedded:io/pulsewidth" {
	const PulseWidth: unknown;
	export default PulseWidth;
}

declare module "curve" {
	export default class Curve {
		constructor(name: "secp256r1");
		/** The order of the base point. */
		readonly n: bigint;
		readonly ec: { readonly a: bigint; readonly b: bigint; readonly m: bigint };
		/** Multiplies the point, or the curve's base point, by the secret. A point is 04, X and Y. */
		dh(secret: ArrayBuffer, point?: ArrayBuffer): ArrayBuffer;
	}
}

declare module "ecp" {
	export default class ECPoint {
		constructor(x: bigint, y: bigint);
	}
}

declare module "ecdsa" {
	export default class ECDSA {
		constructor(publicKey: object, curve: object);
		/** The signature is r and s, big-endian. */
		verify(digest: ArrayBuffer, signature: ArrayBuffer): boolean;
	}
}

/** The base of a class whose instances hold memory of C's, which `destructor` frees. */
declare function Native(destructor: string): new () => object;
