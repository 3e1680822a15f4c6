// Turns radio settings into register values. Sections are those of the SX1276 data sheet, and
// "errata" is Semtech's note for silicon V1b.

import {
	BANDWIDTHS,
	checkCommonSettings,
	checkRange,
	type RadioSettings,
	type RadioTraits,
} from "./radio";
import { FskRegister, LOW_BAND_TOP, MAX_FSK_LENGTH, Register } from "./sx127x-registers";
import { needsLowDataRate } from "./time-on-air";

export type WriteRegisters = (address: number, ...values: number[]) => void;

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
const CURRENT_LIMIT_ON = 0x20;
const MAX_NORMAL_POWER = 17;
const VHF_TOP = 175_000_000;

export const TRAITS: RadioTraits = Object.freeze({
	chip: "SX127x",
	minPower: 2,
	maxPower: 20,
	// More is allowed only at a duty cycle of 1 % (5.4.3).
	maxContinuousPower: MAX_NORMAL_POWER,
	startUpTime: 0,
	maxFskLength: MAX_FSK_LENGTH,
});

export function checkSettings(settings: RadioSettings): void {
	const { frequency } = settings;
	// Table 32 has three bands; the range named is the one that the value is nearest to.
	if (frequency < 300e6) checkRange("frequency", frequency, 137_000_000, VHF_TOP);
	else if (frequency < 650e6) checkRange("frequency", frequency, 410_000_000, LOW_BAND_TOP);
	else checkRange("frequency", frequency, 779_000_000, 1_020_000_000);
	checkRange("spreadingFactor", settings.spreadingFactor, 6, 12);
	if (settings.currentLimit !== 0) checkRange("currentLimit", settings.currentLimit, 45, 240);
	checkCommonSettings(settings, TRAITS);
	if (settings.modem === "fsk") return;
	if (frequency <= VHF_TOP) checkRange("bandwidth", settings.bandwidth, 7800, 125_000);
	if (settings.spreadingFactor === 6 && settings.implicitLength === 0) {
		throw new RangeError("spreadingFactor 6 has no header: set implicitLength from 1 to 255");
	}
}

/** RegModemConfig2, which also holds the top bits of the receive time-out. */
export function modemConfig2(settings: RadioSettings, timeoutSymbols: number): number {
	return (settings.spreadingFactor << 4) | (settings.crc ? CRC_ON : 0) | (timeoutSymbols >> 8);
}

export function receiveFrequency({ modem, frequency, bandwidth }: RadioSettings): number {
	return modem === "lora" && bandwidth <= WIDEST_OFFSET_BANDWIDTH
		? frequency + bandwidth
		: frequency;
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
	if (settings.power !== former?.power || settings.currentLimit !== former.currentLimit) {
		writePower(write, settings);
	}
	if (settings.modem === "fsk") {
		writeFsk(write, settings);
		return;
	}
	// Sending and receiving each get the whole FIFO.
	if (!former) write(Register.fifoTxBase, 0, 0);
	if (settings.syncWord !== former?.syncWord) write(Register.syncWord, settings.syncWord);
	if (settings.preamble !== former?.preamble) {
		write(Register.preamble, settings.preamble >> 8, settings.preamble);
	}
	writeModem(write, settings, former);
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
function writePower(write: WriteRegisters, { power, currentLimit }: RadioSettings): void {
	const high = power > MAX_NORMAL_POWER;
	write(Register.paConfig, PA_BOOST | (power - (high ? 5 : 2)));
	write(Register.paDac, high ? PA_DAC_PLUS_3_DB : PA_DAC_NORMAL);
	// 5.4.4.
	const limit = currentLimit || (high ? 140 : 100);
	const trim = limit <= 120 ? (limit - 45) / 5 : (limit + 30) / 10;
	write(Register.overCurrent, CURRENT_LIMIT_ON | trim);
}

function writeFsk(write: WriteRegisters, settings: RadioSettings): void {
	const { bitRate, deviation, preamble, fskSyncWord, crc } = settings;
	const period = Math.round(32_000_000 / bitRate);
	const steps = Math.round(deviation / FREQUENCY_STEP);
	write(FskRegister.bitRate, period >> 8, period, steps >> 8, steps);
	// Gaussian shaping with BT = 1, and a ramp of 40 µs.
	write(Register.paRamp, 0x29);
	// Gain and frequency are corrected on each preamble, of which two bytes must be seen.
	write(FskRegister.rxConfig, 0x1e);
	write(FskRegister.preambleDetect, 0xaa);
	const width = deviation + bitRate / 2;
	write(FskRegister.rxBandwidth, fskWidthCode(width), fskWidthCode(1.5 * width));
	// A sync word of three bytes; the receiver restarts after each packet.
	const sync = [0x52, fskSyncWord >> 16, fskSyncWord >> 8, fskSyncWord];
	write(FskRegister.preamble, preamble >> 8, preamble, ...sync);
	// Without deviation there is no packet to send, only a carrier.
	const dataMode = deviation > 0 ? 0x40 : 0x00;
	// A length byte and whitening; a bad CRC is reported.
	write(FskRegister.packetConfig1, 0xc8 | (crc ? 0x10 : 0), dataMode, MAX_FSK_LENGTH);
	// Sending starts as soon as the FIFO holds a byte.
	write(FskRegister.fifoThreshold, 0x8f);
}

/** Table 40: the narrowest filter of 250 kHz, halved up to six times, that passes `width`. */
function fskWidthCode(width: number): number {
	return Math.min(7, Math.max(1, 1 + Math.floor(Math.log2(250_000 / width))));
}

function writeModem(write: WriteRegisters, settings: RadioSettings, former?: RadioSettings): void {
	const header = settings.implicitLength === 0 ? 0 : IMPLICIT_HEADER;
	const bandwidthCode = BANDWIDTHS.indexOf(settings.bandwidth);
	const config1 = (bandwidthCode << 4) | ((settings.codingRate - 4) << 1) | header;
	write(Register.modemConfig1, config1, modemConfig2(settings, 0));
	if (
		settings.spreadingFactor !== former?.spreadingFactor ||
		settings.bandwidth !== former.bandwidth
	)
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
