import { createRequire } from "node:module";
import type Library from "lora-packet";

/** The package is CommonJS, and its typings describe another export than Node gives. */
export const loraPacket: typeof Library = createRequire(import.meta.url)("lora-packet");
export type LoraPacket = ReturnType<typeof loraPacket.fromWire>;
