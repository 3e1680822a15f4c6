// Turns radio settings into register values. Sections are those of the SX1276 data sheet, and
// "errata" is Semtech's note for silicon V1b.

import { checkRange, MAX_PAYLOAD_LENGTH, type RadioSettings } from "./radio";
import { LOW_BAND_TOP, Register } from "./sx127x-registers";
import { needsLowDataRate } from "./time-on-air";

export type WriteRegisters = (address: number, ...values: number[]) => void;

/** In the order of their codes in RegModemConfig1. */
const BANDWIDTHS = Object.freeze([
	7800, 10_400, 15_600, 20_800, 31_250, 41_700, 62_500, 125_000, 250_000, 500_000,
]);
const WIDEST_BANDWIDTH = 500_000;
/** Errata 2.3 moves the receiver up by one bandwidth, up to this one. */
const WIDEST_OFFSET_BANDWIDTH = 41_700;

/** The 32 MHz crystal over 2^19 (4.1.4). */
const FREQUENCY_STEP = 32_000_000 / 0x80000;

const IMPLICIT_HEADER = 0x01;
const CRC_ON = 0x04;
const LOW_DATA_RATE = 0x08;
const AUTOMATIC_GAIN = 0x04;
const AUTOMATIC_IF = 0x80;
const PA_BOOST = 0x80;
const PA_DAC_NORMAL = 0x84;
const PA_DAC_PLUS_3_DB = 0x87;
const CURRENT_LIMIT_100_MA = 0x2b;
const CURRENT_LIMIT_140_MA = 0x31;
const MAX_NORMAL_POWER = 17;

export const POWER_RANGE: readonly [number, number] = Object.freeze([2, 20] as const);

export function checkSettings(settings: RadioSettings): void {
	checkRange("frequency", settings.frequency, 137_000_000, 1_020_000_000);
	checkRange("spreadingFactor", settings.spreadingFactor, 6, 12);
	checkRange("codingRate", settings.codingRate, 5, 8);
	checkRange("preamble", settings.preamble, 6, 0xffff);
	checkRange("power", settings.power, POWER_RANGE[0], POWER_RANGE[1]);
	checkRange("syncWord", settings.syncWord, 0, 0xff);
	checkRange("implicitLength", settings.implicitLength, 0, MAX_PAYLOAD_LENGTH);
	if (!BANDWIDTHS.includes(settings.bandwidth)) {
		throw new RangeError(
			`bandwidth must be one of ${BANDWIDTHS.join(", ")}, not ${settings.bandwidth}`,
		);
	}
	if (settings.spreadingFactor === 6 && settings.implicitLength === 0) {
		throw new RangeError("spreadingFactor 6 has no header: set implicitLength from 1 to 255");
	}
}

/** RegModemConfig2, which also holds the top bits of the receive time-out. */
export function modemConfig2(settings: RadioSettings, timeoutSymbols: number): number {
	return (settings.spreadingFactor << 4) | (settings.crc ? CRC_ON : 0) | (timeoutSymbols >> 8);
}

export function receiveFrequency({ frequency, bandwidth }: RadioSettings): number {
	return bandwidth <= WIDEST_OFFSET_BANDWIDTH ? frequency + bandwidth : frequency;
}

export function writeFrequency(write: WriteRegisters, frequency: number): void {
	const steps = Math.round(frequency / FREQUENCY_STEP);
	write(Register.frequency, steps >> 16, steps >> 8, steps);
}

/** Writes the registers of the settings that differ from `former`. */
export function writeSettings(
	write: WriteRegisters,
	settings: RadioSettings,
	former?: RadioSettings,
): void {
	if (settings.power !== former?.power) writePower(write, settings.power);
	if (settings.syncWord !== former?.syncWord) write(Register.syncWord, settings.syncWord);
	if (settings.preamble !== former?.preamble) {
		write(Register.preamble, settings.preamble >> 8, settings.preamble);
	}
	writeModem(write, settings);
	if (
		settings.bandwidth !== former?.bandwidth ||
		settings.frequency > LOW_BAND_TOP !== former.frequency > LOW_BAND_TOP ||
		(settings.spreadingFactor === 6) !== (former.spreadingFactor === 6)
	) {
		writeReceiverTuning(write, settings);
	}
}

/** Bit 6 of RegInvertIQ inverts the receiver; bit 0, when clear, inverts the transmitter. */
export function writeIq(write: WriteRegisters, inverted: boolean, sending: boolean): void {
	if (!inverted) write(Register.invertIq, 0x27);
	else write(Register.invertIq, sending ? 0x26 : 0x67);
	write(Register.invertIq2, inverted ? 0x19 : 0x1d);
}

/** These boards wire only PA_BOOST to the antenna (5.4.2, 5.4.3). */
function writePower(write: WriteRegisters, power: number): void {
	const high = power > MAX_NORMAL_POWER;
	write(Register.paConfig, PA_BOOST | (power - (high ? 5 : 2)));
	write(Register.paDac, high ? PA_DAC_PLUS_3_DB : PA_DAC_NORMAL);
	write(Register.overCurrent, high ? CURRENT_LIMIT_140_MA : CURRENT_LIMIT_100_MA);
}

function writeModem(write: WriteRegisters, settings: RadioSettings): void {
	const header = settings.implicitLength === 0 ? 0 : IMPLICIT_HEADER;
	const bandwidthCode = BANDWIDTHS.indexOf(settings.bandwidth);
	const config1 = (bandwidthCode << 4) | ((settings.codingRate - 4) << 1) | header;
	write(Register.modemConfig1, config1, modemConfig2(settings, 0));
	write(Register.modemConfig3, AUTOMATIC_GAIN | (needsLowDataRate(settings) ? LOW_DATA_RATE : 0));
	if (header) write(Register.payloadLength, settings.implicitLength);
}

function writeReceiverTuning(write: WriteRegisters, settings: RadioSettings): void {
	const { bandwidth, frequency } = settings;
	const sf6 = settings.spreadingFactor === 6;
	const widest = bandwidth === WIDEST_BANDWIDTH;

	// 4.1.1.2: SF6 has detection values of its own. Bit 6 is reserved and set after a reset.
	write(Register.detectOptimize, (widest ? AUTOMATIC_IF : 0) | 0x40 | (sf6 ? 0x05 : 0x03));
	write(Register.detectionThreshold, sf6 ? 0x0c : 0x0a);

	// Errata 2.1: sensitivity at 500 kHz.
	write(Register.highBandwidth1, widest ? 0x02 : 0x03);
	if (widest) write(Register.highBandwidth2, frequency > LOW_BAND_TOP ? 0x64 : 0x7f);
	// Errata 2.3: spurious reception below 500 kHz.
	else write(Register.ifFrequency, intermediateFrequency(bandwidth), 0x00);
}

function intermediateFrequency(bandwidth: number): number {
	if (bandwidth === BANDWIDTHS[0]) return 0x48;
	return bandwidth <= WIDEST_OFFSET_BANDWIDTH ? 0x44 : 0x40;
}
