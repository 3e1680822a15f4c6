/** Eight data bits and one stop bit, at this rate. */
export interface Line {
	readonly baud: number;
	readonly inverted?: boolean;
	readonly evenParity?: boolean;
}

export function bitsPerByte({ evenParity }: Line): number {
	return evenParity ? 11 : 10;
}

/** What a receiver makes of bytes: from each falling edge, it samples the middles of its own bits. */
export function misread(bytes: Uint8Array, sent: Line, set: Line): Uint8Array {
	const flip = Number(!sent.inverted !== !set.inverted);
	if (!flip && sent.baud === set.baud && !sent.evenParity === !set.evenParity) return bytes;
	const levels = [...bytes].flatMap((byte) => {
		const bits = Array.from({ length: 8 }, (_, place) => (byte >> place) & 1);
		return [0, ...bits, ...(sent.evenParity ? [bits.reduce((a, b) => a ^ b)] : []), 1];
	});
	const levelAt = (time: number): number => (levels[Math.floor(time)] ?? 1) ^ flip;
	const bitTime = sent.baud / set.baud;
	const read: number[] = [];
	for (let edge = 0; edge < levels.length; edge++) {
		if (levelAt(edge - 1) === 0 || levelAt(edge) === 1 || levelAt(edge + bitTime / 2) === 1)
			continue;
		let byte = 0;
		for (let place = 0; place < 8; place++)
			byte |= levelAt(edge + (place + 1.5) * bitTime) << place;
		read.push(byte);
		edge = Math.floor(edge + (bitsPerByte(set) - 0.5) * bitTime);
	}
	return Uint8Array.from(read);
}
