// What the SDK's XS has in C and xsnap's older one lacks. So it is not counted.
import { call, unmetered } from "lockstep/link";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

globalThis.native = (name) => (bytes) => call("C", name, bytes);
String.fromArrayBuffer ??= (buffer) => new TextDecoder().decode(buffer);
Uint8Array.fromHex ??= unmetered((hex) =>
	Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)),
);
Uint8Array.prototype.toHex ??= unmetered(function () {
	return Array.from(this, (byte) => byte.toString(16).padStart(2, "0")).join("");
});
Uint8Array.prototype.toBase64 ??= unmetered(function () {
	const bits = Array.from(this, (byte) => byte.toString(2).padStart(8, "0")).join("");
	const text = bits.replace(/.{1,6}/g, (six) => DIGITS[Number.parseInt(six.padEnd(6, "0"), 2)]);
	return text.padEnd(4 * Math.ceil(text.length / 4), "=");
});
