import type { EventLoop } from "./event-loop";
import type { Flash } from "./flash";
import { rewriteMs } from "./flash-times";
import { allowOnly, bytesOf, strict } from "./stand-in";

const BLOCK_BYTES = 4096;
/** The 512 KB partition, less the root's two blocks and two to copy on write. */
const BLOCKS = 128 - 4;

/**
 * The stand-in for `embedded:storage/files` on littlefs: what is written is stored with a flush or a
 * close, all at once. In flash, a file's key is its path after a slash, and a folder's ends in one.
 */
export function fileSystem(flash: Flash, loop: EventLoop): object {
	const powered = (): boolean => loop.alive;
	const below = (path: string): string[] =>
		flash.keys().filter((key) => key.startsWith(`/${path}`));
	const blocksOf = (key: string, bytes = flash.get(key) as Buffer): number =>
		key.endsWith("/") ? 2 : Math.ceil(bytes.length / BLOCK_BYTES);

	function store(key: string, bytes: Buffer): void {
		const others = below("").filter((other) => other !== key);
		if (others.reduce((sum, other) => sum + blocksOf(other), blocksOf(key, bytes)) > BLOCKS) {
			throw new Error("No space left on device");
		}
		const before = Math.min(flash.get(key)?.length ?? 0, bytes.length);
		loop.wait(rewriteMs(bytes.length - before + (before % BLOCK_BYTES)));
		flash.change(key, bytes, powered);
	}

	function openFile(options: { path: string; mode: string }): object {
		allowOnly("openFile", options, ["path", "mode"]);
		const { path, mode } = options;
		const key = `/${path}`;
		const parent = flash.get(key.slice(0, key.lastIndexOf("/") + 1));
		if (mode === "w" && parent && !flash.get(key)) store(key, Buffer.alloc(0));
		if (!flash.get(key)) throw new Error("No directory entry");
		let content = mode === "w" ? Buffer.alloc(0) : (flash.get(key) as Buffer);
		let dirty = false;
		const flush = (): void => {
			const needed = dirty;
			dirty = false;
			if (needed) store(key, content);
		};
		return strict("a file", {
			read: (count: number, position: number): ArrayBuffer =>
				new Uint8Array(content.subarray(position, position + count)).buffer,
			write(bytes: Uint8Array, position: number): void {
				if (mode === "r") throw new Error("Bad file number");
				content = Buffer.concat([content], Math.max(content.length, position + bytes.length));
				content.set(bytesOf(bytes), position);
				dirty = true;
			},
			flush,
			close: flush,
		});
	}

	return strict("files", {
		openFile,
		createDirectory(path: string): boolean {
			if (flash.get(`/${path}/`)) return false;
			store(`/${path}/`, Buffer.alloc(0));
			return true;
		},
		status(path: string): object {
			const bytes = flash.get(`/${path}`);
			return { size: bytes?.length ?? 0, isFile: () => bytes !== undefined };
		},
		scan(path: string): string[] {
			const names = below(`${path}/`).map((key) => key.slice(path.length + 2).split("/")[0]);
			return [...new Set(names)].filter(Boolean);
		},
		move(from: string, to: string): void {
			flash.change(`/${to}`, flash.get(`/${from}`), powered);
			if (powered()) flash.set(`/${from}`, undefined);
		},
		delete(path: string): boolean {
			const exists = flash.get(`/${path}`) !== undefined;
			if (exists) flash.change(`/${path}`, undefined, powered);
			return exists;
		},
	});
}
