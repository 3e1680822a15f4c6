// Turns radio settings into commands. Sections are those of the SX1261/2 data sheet.

import {
	BANDWIDTHS,
	checkCommonSettings,
	checkRange,
	type RadioSettings,
	type RadioTraits,
} from "./radio";
import type { SX126xBus } from "./sx126x-bus";
import { bytes24, Command, PacketType, Register } from "./sx126x-commands";
import { needsLowDataRate } from "./time-on-air";

const CRYSTAL_HZ = 32_000_000;
const FREQUENCY_STEP = CRYSTAL_HZ / 0x2000000;
/** Table 13-48, in the order of BANDWIDTHS. */
const BANDWIDTH_CODES = Object.freeze([0x00, 0x08, 0x01, 0x09, 0x02, 0x0a, 0x03, 0x04, 0x05, 0x06]);
/** Table 13-45: a choice of the FSK receiver's widths, in Hz, with their codes. */
// biome-ignore format: a table
const FSK_WIDTHS = Object.freeze([
	[7300, 0x0f], [14_600, 0x0e], [29_300, 0x0d], [58_600, 0x0c],
	[117_300, 0x0b], [234_300, 0x0a], [467_000, 0x09],
], true);
/** Table 9-2: bands in MHz, with the two bytes that calibrate each. */
// biome-ignore format: a table
const IMAGE_BANDS = Object.freeze([
	[430, 440, 0x6b, 0x6f], [470, 510, 0x75, 0x81], [779, 787, 0xc1, 0xc5],
	[863, 870, 0xd7, 0xdb], [902, 928, 0xe1, 0xe9],
], true);

/** Table 13-21: the SX1262's amplifier, for up to +22 dBm. */
const HIGH_POWER_AMPLIFIER = Object.freeze([0x04, 0x07, 0x00, 0x01]);
const RAMP_200_US = 0x04;
const DEFAULT_CURRENT_LIMIT_MA = 140;
const GAUSSIAN_BT_1 = 0x0b;
const DETECT_8_BITS = 0x04;
const FSK_CRC_OFF = 0x01;
const FSK_CRC_CCITT = 0x06;
const ERRATA_BIT = 0x04;

export function checkSettings(settings: RadioSettings, traits: RadioTraits): void {
	checkRange("frequency", settings.frequency, 150_000_000, 960_000_000);
	checkRange("spreadingFactor", settings.spreadingFactor, 5, 12);
	if (settings.currentLimit !== 0) checkRange("currentLimit", settings.currentLimit, 45, 140);
	checkCommonSettings(settings, traits);
}

/** Sends the settings that differ from `former`. */
export function writeSettings(bus: SX126xBus, next: RadioSettings, before?: RadioSettings): void {
	// A new packet type forgets the rest (13.4.2).
	const former = next.modem === before?.modem ? before : undefined;
	if (!former) bus.command(Command.setPacketType, PacketType[next.modem]);
	if (next.frequency !== former?.frequency) writeFrequency(bus, next.frequency, before?.frequency);
	if (next.power !== former?.power || next.currentLimit !== former.currentLimit) {
		bus.command(Command.setAmplifier, ...HIGH_POWER_AMPLIFIER);
		bus.command(Command.setTxParameters, next.power, RAMP_200_US);
		// Setting the amplifier resets the limit (5.1).
		bus.write(Register.overCurrent, (next.currentLimit || DEFAULT_CURRENT_LIMIT_MA) / 2.5);
	}
	if (next.modem === "fsk") writeFsk(bus, next);
	else writeLoRa(bus, next, former);
	// Errata 15.1: modulation quality at 500 kHz.
	bus.change(Register.txModulation, ERRATA_BIT, next.modem === "fsk" || next.bandwidth < 500_000);
}

export function writePacketParameters(
	bus: SX126xBus,
	settings: RadioSettings,
	length: number,
): void {
	const { preamble, implicitLength, crc, invertIq } = settings;
	if (settings.modem === "fsk") {
		const bits = 8 * preamble;
		const crcType = crc ? FSK_CRC_CCITT : FSK_CRC_OFF;
		// A sync word of 24 bits, no address, a length byte; and whitening.
		const format = [DETECT_8_BITS, 24, 0, 1, length, crcType, 1];
		bus.command(Command.setPacketParameters, bits >> 8, bits, ...format);
		return;
	}
	const format = [implicitLength ? 1 : 0, implicitLength || length, Number(crc), Number(invertIq)];
	bus.command(Command.setPacketParameters, preamble >> 8, preamble, ...format);
	// Errata 15.4.
	bus.change(Register.iqPolarity, ERRATA_BIT, !invertIq);
}

/** Semtech's note AN1200.48: longer at slower rates, with a peak that rises with the rate. */
export function writeDetection(bus: SX126xBus, { spreadingFactor }: RadioSettings): void {
	const symbolsCode = spreadingFactor < 9 ? 1 : 2;
	const peak = spreadingFactor === 12 ? 28 : Math.max(22, spreadingFactor + 14);
	bus.command(Command.setCadParameters, symbolsCode, peak, 10, 0, 0, 0, 0);
}

function imageBand(frequency: number): readonly number[] {
	const megahertz = frequency / 1e6;
	const band = IMAGE_BANDS.find(([low, high]) => megahertz >= low && megahertz <= high);
	const step = Math.floor(megahertz / 4);
	return band?.slice(2) ?? [step, step + 1];
}

function writeFrequency(bus: SX126xBus, frequency: number, former: number | undefined): void {
	const band = imageBand(frequency);
	if (!former || imageBand(former)[0] !== band[0]) bus.command(Command.calibrateImage, ...band);
	const steps = Math.round(frequency / FREQUENCY_STEP);
	bus.command(Command.setFrequency, steps >> 24, ...bytes24(steps));
}

function writeLoRa(bus: SX126xBus, settings: RadioSettings, former?: RadioSettings): void {
	const { spreadingFactor, bandwidth, codingRate, syncWord } = settings;
	const code = BANDWIDTH_CODES[BANDWIDTHS.indexOf(bandwidth)];
	const lowDataRate = Number(needsLowDataRate(settings));
	bus.command(Command.setModulation, spreadingFactor, code, codingRate - 4, lowDataRate);
	// Each half of an SX127x's sync word leads a byte here.
	if (syncWord !== former?.syncWord) {
		bus.write(Register.loRaSyncWord, (syncWord & 0xf0) | 0x04, (syncWord << 4) | 0x04);
	}
}

function writeFsk(bus: SX126xBus, { bitRate, deviation, fskSyncWord }: RadioSettings): void {
	const [, widthCode] = FSK_WIDTHS.find(([width]) => width >= bitRate + 2 * deviation) as number[];
	bus.command(
		Command.setModulation,
		...bytes24(Math.round((32 * CRYSTAL_HZ) / bitRate)),
		GAUSSIAN_BT_1,
		widthCode,
		...bytes24(Math.round(deviation / FREQUENCY_STEP)),
	);
	bus.write(Register.fskSyncWord, ...bytes24(fskSyncWord));
	// The CRC's seed and polynomial, and the whitening seed, of an SX127x.
	bus.write(Register.crcSeed, 0x1d, 0x0f, 0x10, 0x21);
	bus.change(Register.whitening, 0x01, true);
	bus.write(Register.whitening + 1, 0xff);
}
