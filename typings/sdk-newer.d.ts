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
