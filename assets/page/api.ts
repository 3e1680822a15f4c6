export interface FieldError {
	readonly field: string;
	readonly message: string;
}

export class ApiError extends Error {
	readonly status: number;
	readonly fieldErrors: readonly FieldError[];

	constructor(status: number, message: string, fieldErrors: readonly FieldError[] = []) {
		super(message);
		this.status = status;
		this.fieldErrors = fieldErrors;
	}
}

/** Throws an ApiError, with status 0 if the board did not answer. */
export async function api<T>(method: string, path: string, body?: unknown): Promise<T> {
	let response: Response;
	let text: string;
	try {
		response = await fetch(path, {
			method,
			headers: { "Content-Type": "application/json", "X-Requested-With": "page" },
			body: body === undefined ? undefined : JSON.stringify(body),
			signal: AbortSignal.timeout(10_000),
		});
		text = await response.text();
	} catch {
		throw new ApiError(0, "The board does not answer.");
	}
	const answer = text === "" ? undefined : JSON.parse(text);
	if (response.ok) return answer;
	throw new ApiError(response.status, answer.error ?? "Nothing was changed.", answer.errors);
}
