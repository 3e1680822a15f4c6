// What SDK 8.2.3 declares and the @moddable/typings package does not yet. mcconfig uses the SDK's
// own typings and never reads this.

declare function native(name: string): (...args: unknown[]) => unknown;

declare module "embedded:storage/key-value" {
	interface Domain {
		read(key: string): ArrayBuffer | undefined;
		write(key: string, value: Uint8Array): void;
		delete(key: string): void;
	}

	const keyValue: { open(options: { path: string }): Domain };
	export default keyValue;
}

interface Uint8Array {
	toHex(): string;
	toBase64(): string;
}

interface Uint8ArrayConstructor {
	fromHex(text: string): Uint8Array;
	fromBase64(text: string): Uint8Array;
}

declare module "crypt" {
	export class Digest {
		constructor(name: "SHA1" | "SHA256" | "SHA512");
		write(bytes: ArrayBuffer): void;
		close(): ArrayBuffer;
		reset(): void;
	}
}

declare module "embedded:storage/flash" {
	const flash: { open(options: { path: string }): { status(): { size: number }; close(): void } };
	export default flash;
}

declare module "embedded:update" {
	interface Update {
		write(bytes: Uint8Array): void;
		complete(): void;
		close(): void;
	}

	const update: { open(options: { partition: object; byteLength: number }): Update };
	export default update;
}

declare module "embedded:network/ntp/client" {
	export default class NTP {
		constructor(options: object);
		getTime(callback: (error: unknown, time?: number) => void): void;
		close(): void;
	}
}

declare module "embedded:network/dnssd" {
	export default class DNSSD {
		constructor(options: object);
		claim(options: { host: string; onReady(): void; onError(): void }): void;
		advertise(options: { serviceType: string; host: string; name: string; port: number }): void;
		close(): void;
	}
}

declare module "neopixel" {
	export default class NeoPixel {
		constructor(options: { length: number; pin: number; order: string });
		makeRGB(red: number, green: number, blue: number): number;
		setPixel(index: number, color: number): void;
		update(): void;
	}
}

declare module "embedded:network/interface/wifi" {
	export default class WiFi {
		constructor(options: object);
		scan(options: { onFound(network: object): void; onComplete(): void }): void;
		close(): void;
	}
}
