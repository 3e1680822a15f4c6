export type LoRaWanErrorCode =
	"not-joined" | "busy" | "bad-port" | "too-long" | "duty-cycle" | "storage";

export class LoRaWanError extends Error {
	readonly code: LoRaWanErrorCode;

	constructor(code: LoRaWanErrorCode, message: string) {
		super(message);
		this.code = code;
	}
}
