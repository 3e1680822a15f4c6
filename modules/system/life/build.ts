// What tools/assets.ts has written down about this build. It is read from flash when it is needed.

import Resource from "Resource";
import { decodeUtf8 } from "signalbox/system/bytes";

export const FIRMWARE_NAME = "Signalbox";

function line(index: number): string {
	const bytes = new Uint8Array(new Resource("build.txt") as unknown as ArrayBuffer);
	return (decodeUtf8(bytes) ?? "").split("\n")[index];
}

/** Such as 1.2.3+abc1234. */
export function firmwareVersion(): string {
	return line(0);
}

/** The public key that updates must be signed for, or undefined if any will do. */
export function updateKey(): string | undefined {
	return line(1) || undefined;
}
