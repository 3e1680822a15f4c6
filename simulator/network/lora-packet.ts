import { createRequire } from "node:module";
import type Library from "lora-packet";

/** The package is CommonJS, and its typings describe another export than Node gives. */
export const loraPacket: typeof Library = createRequire(import.meta.url)("lora-packet");
/** The package has it, and leaves it out of its index. */
export const { decryptFOpts }: typeof import("lora-packet/out/lib/crypto") = createRequire(
	import.meta.url,
)("lora-packet/out/lib/crypto");

export type LoraPacket = ReturnType<typeof loraPacket.fromWire>;
