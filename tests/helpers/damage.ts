/** A copy with a few bytes changed, dropped, doubled or put in. */
export function damage(bytes, random, changes = 1 + random.below(3)) {
	const result = [...bytes];
	for (let count = 0; count < changes; count++) {
		const at = random.below(result.length);
		const replacements = [
			[random.below(256)],
			[],
			[result[at], result[at]],
			[random.below(256), result[at]],
		];
		result.splice(at, 1, ...replacements[random.below(4)]);
	}
	return Buffer.from(result);
}
