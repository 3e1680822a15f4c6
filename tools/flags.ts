export function numberFlag(
	name: string,
	text: string,
	min: number,
	max: number,
	whole = true,
): number {
	const value = text.trim() === "" ? Number.NaN : Number(text);
	if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
	throw new Error(
		`--${name} must be a ${whole ? "whole " : ""}number from ${min} to ${max}, not "${text}"`,
	);
}
