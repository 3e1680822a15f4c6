export type LoRaWanErrorCode =
	| "not-joined"
	| "busy"
	| "bad-port"
	| "too-long"
	| "duty-cycle"
	/** Listening before talking found every channel taken. */
	| "channel-busy"
	| "storage"
	| "unsupported";

export class LoRaWanError extends Error {
	readonly code: LoRaWanErrorCode;

	constructor(code: LoRaWanErrorCode, message: string) {
		super(message);
		this.code = code;
	}
}
