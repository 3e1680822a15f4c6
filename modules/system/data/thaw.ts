/** A deep copy of the data in it. XS's JSON.stringify refuses objects that lie in flash. */
export function thaw<T>(value: T): T {
	if (typeof value !== "object" || value === null) return value;
	if (Array.isArray(value)) return value.map(thaw) as T;
	const copy = { ...value };
	for (const name in copy) copy[name] = thaw(copy[name]);
	return copy;
}
