// A microSD card's files, without the sectors below them.

/** What is on a card. It outlives the board's starts, and can be moved to another board. */
export interface MemoryCard {
	/** By their paths, in lower case as FAT ignores it. */
	readonly files: Map<string, Uint8Array>;
	capacity: number;
	isFat: boolean;
	/** How long a write takes. Real cards stall for hundreds of ms now and then. */
	writeMs: number;
}

const CLUSTER_BYTES = 4096;

export function blankCard(capacity = 2 ** 32): MemoryCard {
	return { files: new Map(), capacity, isFat: true, writeMs: 12 };
}

function clustersOf(length: number): number {
	return Math.ceil(length / CLUSTER_BYTES);
}

export function freeBytes({ files, capacity }: MemoryCard): number {
	let clusters = 0;
	for (const { length } of files.values()) clusters += clustersOf(length);
	return Math.max(0, capacity - CLUSTER_BYTES * clusters);
}

/** Ends the file with the bytes, or at `position` if they do not fit. Gives whether they did. */
export function writeFile(
	card: MemoryCard,
	path: string,
	position: number,
	bytes: Uint8Array,
): boolean {
	const old = card.files.get(path) ?? new Uint8Array(0);
	if (position > old.length) throw new Error(`a write would leave a hole in ${path}`);
	const growth = clustersOf(position + bytes.length) - clustersOf(old.length);
	const fits = CLUSTER_BYTES * growth <= freeBytes(card);
	const content = new Uint8Array(position + (fits ? bytes.length : 0));
	content.set(old.subarray(0, position));
	if (fits) content.set(bytes, position);
	card.files.set(path, content);
	return fits;
}

/** "NAME/SIZE" for a file, and "NAME/" for a folder. */
export function entriesOf({ files }: MemoryCard, folder: string): string[] {
	const entries = new Set<string>();
	for (const [path, { length }] of files) {
		if (!path.startsWith(`${folder}/`)) continue;
		const [name, below] = path.slice(folder.length + 1).split("/");
		entries.add(below === undefined ? `${name}/${length}` : `${name}/`);
	}
	return [...entries];
}
