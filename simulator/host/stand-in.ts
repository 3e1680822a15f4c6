/** Makes any use of a member that the stand-in lacks an error that says so. */
export function strict<T extends object>(name: string, standIn: T): T {
	return new Proxy(standIn, {
		get(target, key, receiver) {
			if (typeof key === "symbol" || key in target) return Reflect.get(target, key, receiver);
			throw new Error(`the stand-in for ${name} has no "${key}"`);
		},
	});
}

/** Throws if the options hold one that the stand-in does not implement. */
export function allowOnly(name: string, options: object, known: readonly string[]): void {
	const unknown = Object.keys(options).find((key) => !known.includes(key));
	if (unknown) throw new Error(`the stand-in for ${name} has no option "${unknown}"`);
}

/** A copy of any kind of buffer, as the SDK's IO takes them. */
export function bytesOf(data: ArrayBuffer | ArrayBufferView): Buffer {
	if (!ArrayBuffer.isView(data)) return Buffer.from(data.slice(0));
	return Buffer.from(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
}
