// Reads the files of a ZIP archive as streams, since a country's feed has hundreds of megabytes.
// The offsets are those of PKWARE's APPNOTE, 4.3.

const END_SIGNATURE = 0x06054b50;
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
const STORED = 0;
const IN_ZIP64 = 0xffffffff;

export type Archive = Map<string, () => Promise<ReadableStream<BufferSource>>>;

/** By each file's name, without its folder. */
export async function openZip(file: Blob): Promise<Archive> {
	const view = async (start: number, end?: number): Promise<DataView<ArrayBuffer>> =>
		new DataView(await file.slice(start, end).arrayBuffer());
	const tail = await view(-END_BYTES - LONGEST_COMMENT);
	let end = tail.byteLength - END_BYTES;
	while (end >= 0 && tail.getUint32(end, true) !== END_SIGNATURE) end--;
	if (end < 0) throw new Error("This archive is cut off.");
	const listStart = tail.getUint32(end + 16, true);
	const list = await view(listStart, listStart + tail.getUint32(end + 12, true));
	const archive: Archive = new Map();
	for (let at = 0; at < list.byteLength; ) {
		const [method, nameLength, extra, comment] = [10, 28, 30, 32].map((field) =>
			list.getUint16(at + field, true),
		);
		const [size, offset] = [20, 42].map((field) => list.getUint32(at + field, true));
		const path = new TextDecoder().decode(list.buffer.slice(at + 46, at + 46 + nameLength));
		archive.set(path.replace(/.*\//, ""), async () => {
			if (size === IN_ZIP64) throw new Error("This archive is ZIP64: unpack it, and zip it again.");
			const head = await view(offset, offset + 30);
			const start = offset + 30 + head.getUint16(26, true) + head.getUint16(28, true);
			const stream = file.slice(start, start + size).stream();
			return method === STORED
				? stream
				: stream.pipeThrough(new DecompressionStream("deflate-raw"));
		});
		at += 46 + nameLength + extra + comment;
	}
	return archive;
}
