// What an SX1262 has been told about its signal, and whether that can work. From its data sheet.

import { type Framing, fskFormat, type Tuning } from "./lora-signal";

/** Table 13-48. */
// biome-ignore format: a table
const BANDWIDTH_HZ: Record<number, number> = {
	0: 7810, 8: 10420, 1: 15630, 9: 20830, 2: 31250, 10: 41670, 3: 62500, 4: 125e3, 5: 250e3, 6: 500e3,
};
/** Table 13-45, in kHz: the code's low bits halve these, from 7 (slowest) down to 1. */
const FSK_WIDTHS: Record<number, number> = { 1: 467, 2: 373.6, 3: 312 };

/** Table 12-1. */
const RESET_REGISTERS: [number, number][] = [
	[0x06b8, 0x01],
	[0x06bc, 0x1d],
	[0x06bd, 0x0f],
	[0x06be, 0x10],
	[0x06bf, 0x21],
	[0x06c0, 0x97],
	[0x0736, 0x0d],
	[0x0740, 0x14],
	[0x0741, 0x24],
	[0x0889, 0x04],
	[0x08d8, 0xc8],
	[0x08e7, 0x18],
];

export class Sx1262Setup {
	readonly registers = new Map<number, number>(RESET_REGISTERS);
	lora = false;
	frequency: number | undefined;
	modulation: number[] = [];
	packet: number[] = [];
	amplifier: number[] = [];
	power: number | undefined;
	cad: number[] = [];
	/** In steps of 4 MHz. The chip calibrates 902 to 928 MHz by itself. */
	imageBand = [0xe1, 0xe9];

	register(address: number): number {
		return this.registers.get(address) ?? 0;
	}

	get payloadLength(): number {
		return this.packet[this.lora ? 3 : 6];
	}

	get format(): Tuning & Framing {
		const { frequency = 0, modulation, packet } = this;
		const preamble = (packet[0] << 8) | packet[1];
		if (!this.lora) {
			return fskFormat({
				frequency,
				bitRate: Math.round((32 * 32e6) / bigEndian(modulation.slice(0, 3))),
				syncWord: bigEndian([0, 1, 2].map((offset) => this.register(0x06c0 + offset))),
				preambleBytes: preamble / 8,
				crc: packet[7] !== 0x01,
			});
		}
		const [sf, bandwidth, parityBits, lowDataRate] = modulation;
		return {
			frequency,
			sf,
			longSync: sf < 7,
			bandwidth: BANDWIDTH_HZ[bandwidth],
			syncWord: (this.register(0x0740) & 0xf0) | (this.register(0x0741) >> 4),
			invertedIq: packet[5] === 1,
			lowDataRate: lowDataRate === 1,
			implicitHeader: packet[2] === 1,
			preambleSymbols: preamble || 8,
			parityBits,
			crc: packet[4] !== 0,
		};
	}

	/** Why the chip cannot send or receive packets as it is set, if it cannot. */
	packetFlaw(sending: boolean): string | undefined {
		const [modulationLength, packetLength] = this.lora ? [4, 6] : [8, 9];
		if (this.modulation.length !== modulationLength || this.packet.length !== packetLength) {
			return "modulation or packet parameters are missing for this packet type";
		}
		const { frequency, sf, bandwidth, parityBits, invertedIq } = this.format;
		const step = frequency / 4e6;
		if (!sending && (step < this.imageBand[0] || step > this.imageBand[1] + 1)) {
			return "the image is calibrated for another band";
		}
		const wide = this.lora && bandwidth === 500e3;
		if (sending && (this.register(0x0889) & 4) !== (wide ? 0 : 4))
			return "errata 15.1 is not applied";
		if (!this.lora) return this.#fskFlaw();
		if (sf < 5 || sf > 12 || !bandwidth || parityBits < 1 || parityBits > 4)
			return "bad modulation";
		if ((this.register(0x0736) & 4) !== (invertedIq ? 0 : 4)) return "errata 15.4 is not applied";
		const controlBits = [0x0740, 0x0741].map((address) => this.register(address) & 15);
		return controlBits.join() === "4,4" ? undefined : "an SX127x has no such sync word";
	}

	amplifierFlaw(): string | undefined {
		if (this.amplifier.join() !== "4,7,0,1") return "the amplifier is not set up as an SX1262's";
		if (this.power === undefined || this.power < -9 || this.power > 22) return "bad power";
		if ((this.register(0x08d8) & 0x1e) !== 0x1e) return "errata 15.2 is not applied";
		// Table 3-6.
		const needsMa = this.power >= 20 ? 102 : 45;
		return this.register(0x08e7) * 2.5 < needsMa ? "the current limit is too low" : undefined;
	}

	#fskFlaw(): string | undefined {
		const [, , , syncBits, addressing, variable, , crc, whitening] = this.packet;
		const seeds = [0x06b9, 0x06bc, 0x06bd, 0x06be, 0x06bf].map((address) => this.register(address));
		const likeSx127x =
			[syncBits, addressing, variable, whitening, this.register(0x06b8) & 1].join() ===
				"24,0,1,1,1" &&
			bigEndian(seeds) === 0xff1d0f1021 &&
			(crc === 0x01 || crc === 0x06);
		if (!likeSx127x) return "only the FSK packets of an SX127x are modelled";
		const code = this.modulation[4];
		const width = (1000 * FSK_WIDTHS[code >> 3]) / 2 ** ((code & 7) - 1);
		const deviation = (bigEndian(this.modulation.slice(5)) * 32e6) / 2 ** 25;
		const fits = width * 1.01 >= (this.format.bitRate as number) + 2 * deviation;
		return fits ? undefined : "the receiver is narrower than the signal";
	}
}

export function bigEndian(bytes: readonly number[]): number {
	return bytes.reduce((value, byte) => value * 256 + byte, 0);
}
