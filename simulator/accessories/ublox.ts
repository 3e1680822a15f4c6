// The settings of a u-blox receiver that decide whether it speaks NMEA.

const SYNC = Buffer.of(0xb5, 0x62);
const CFG_PRT = 0x0600;
const CFG_MSG = 0x0601;
/** Its payload is all dollar signs, which must not be taken for sentences. */
const NAV_POSLLH = Buffer.of(0x01, 0x02, 28, 0, ...Buffer.alloc(28, "$"));
const NMEA_CLASS = 0xf0;
const SENTENCES = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG"];
const NMEA_OUT = 0x02;
const MODE_8N1 = 0x8d0;

function checksum(bytes: Uint8Array): Buffer {
	const sums = Buffer.alloc(2);
	for (const byte of bytes) {
		sums[0] += byte;
		sums[1] += sums[0];
	}
	return sums;
}

export class Ublox {
	#sendsNmea = true;
	readonly #sentences = new Set(SENTENCES);

	/** As other firmware leaves it. */
	leaveInBinaryMode(): void {
		this.#sendsNmea = false;
		this.#sentences.clear();
	}

	/** What it sends for a second with these sentences. */
	output(nmea: string): Buffer {
		if (!this.#sendsNmea) return Buffer.concat([SYNC, NAV_POSLLH, checksum(NAV_POSLLH)]);
		const lines = nmea.split(/(?=\$)/);
		return Buffer.from(lines.filter((line) => this.#sentences.has(line.slice(3, 6))).join(""));
	}

	/** Throws for anything but whole UBX commands that it knows. */
	take(bytes: Uint8Array): void {
		let rest = Buffer.from(bytes);
		while (rest.length > 0) {
			const end = 6 + rest.readUInt16LE(4);
			const frame = Buffer.concat([SYNC, rest.subarray(2, end), checksum(rest.subarray(2, end))]);
			if (!frame.equals(rest.subarray(0, end + 2))) throw new Error("u-blox: not a UBX frame");
			this.#obey(rest.readUInt16BE(2), rest.subarray(6, end));
			rest = rest.subarray(end + 2);
		}
	}

	#obey(command: number, payload: Buffer): void {
		if (command === CFG_MSG && payload.length === 3 && payload[0] === NMEA_CLASS) {
			if (payload[2] > 0) this.#sentences.add(SENTENCES[payload[1]]);
			else this.#sentences.delete(SENTENCES[payload[1]]);
		} else if (command === CFG_PRT && payload.length === 20 && payload[0] === 1) {
			if (payload.readUInt32LE(4) !== MODE_8N1 || payload.readUInt32LE(8) !== 9600)
				throw new Error("u-blox: the model has only 8N1 at 9,600 baud");
			this.#sendsNmea = (payload.readUInt16LE(14) & NMEA_OUT) !== 0;
		} else throw new Error(`u-blox: command ${command.toString(16)} is not in the model`);
	}
}
