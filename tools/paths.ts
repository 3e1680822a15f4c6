import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url)).replace(/[\\/]$/, "");

export function inProject(...parts: string[]): string {
	return join(ROOT, ...parts);
}
