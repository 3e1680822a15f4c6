import { createHash } from "node:crypto";
import { Random } from "../../simulator/random";

/** A file with the header, the board's tag and the closing SHA-256 of an ESP-IDF image. */
export function firmwareImage(model = "heltec-v2", { chipId = 0, length = 200_000 } = {}) {
	const body = new Random(model).bytes(length);
	body[0] = 0xe9;
	body.writeUInt16LE(chipId, 12);
	body.writeUInt32LE(0xabcd5432, 32);
	// Across a boundary at which the board reads.
	body.write(`~signalbox:${model}~`, 8192 - 150);
	return Buffer.concat([body, createHash("sha256").update(body).digest()]);
}
