export interface Answer {
	readonly type: string;
	readonly body: Buffer | string;
}

export interface Call {
	/** The value of the path's `:id`. */
	readonly id: string;
	readonly query: URLSearchParams;
	readonly body: Buffer;
}

/** By method and path, as in "GET /api/boards/:id/counters". */
export type Routes = Readonly<Record<string, (call: Call) => Answer>>;

export class Refusal extends Error {
	readonly status: number;

	constructor(status: number, message: string) {
		super(message);
		this.status = status;
	}
}

export function json(value: unknown): Answer {
	return { type: "application/json; charset=utf-8", body: JSON.stringify(value) };
}

/** An empty body counts as an empty object. */
export function fieldsOf({ body }: Call): Record<string, unknown> {
	let fields: unknown;
	try {
		fields = JSON.parse(body.toString() || "{}");
	} catch {
		throw new Refusal(400, "the body is not valid JSON");
	}
	if (typeof fields === "object" && fields !== null) return fields as Record<string, unknown>;
	throw new Refusal(400, "the body must be a JSON object");
}

export function wholeNumber(name: string, value: unknown, min: number, max: number): number {
	if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max)
		return value;
	throw new Refusal(422, `${name} must be a whole number from ${min} to ${max}`);
}

export function hexBytes(name: string, value: unknown, min: number, max: number): Buffer {
	const isHex = typeof value === "string" && /^(?:[0-9a-f]{2})*$/i.test(value);
	if (isHex && value.length >= 2 * min && value.length <= 2 * max) return Buffer.from(value, "hex");
	throw new Refusal(422, `${name} must be ${min} to ${max} bytes in hex`);
}
