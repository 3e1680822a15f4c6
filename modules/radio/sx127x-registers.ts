// SX1276/77/78/79 data sheet, section 6.4 (LoRa mode register map).

export const Register = Object.freeze({
	fifo: 0x00,
	opMode: 0x01,
	frequency: 0x06,
	paConfig: 0x09,
	overCurrent: 0x0b,
	lna: 0x0c,
	fifoPointer: 0x0d,
	fifoTxBase: 0x0e,
	fifoRxCurrent: 0x10,
	irqFlags: 0x12,
	rxByteCount: 0x13,
	packetSnr: 0x19,
	packetRssi: 0x1a,
	hopChannel: 0x1c,
	modemConfig1: 0x1d,
	modemConfig2: 0x1e,
	preamble: 0x20,
	payloadLength: 0x22,
	modemConfig3: 0x26,
	ifFrequency: 0x2f,
	detectOptimize: 0x31,
	invertIq: 0x33,
	highBandwidth1: 0x36,
	detectionThreshold: 0x37,
	syncWord: 0x39,
	highBandwidth2: 0x3a,
	invertIq2: 0x3b,
	dioMapping1: 0x40,
	version: 0x42,
	paDac: 0x4d,
});

/** Values of RegOpMode. All but the first have the LongRangeMode bit set. */
export const Mode = Object.freeze({
	fskSleep: 0x00,
	sleep: 0x80,
	standby: 0x81,
	transmit: 0x83,
	receiveContinuous: 0x85,
	receiveSingle: 0x86,
});

export const Irq = Object.freeze({
	rxTimeout: 0x80,
	rxDone: 0x40,
	crcError: 0x20,
	txDone: 0x08,
	all: 0xff,
});

export const Dio0 = Object.freeze({ rxDone: 0x00, txDone: 0x40 });

export const SILICON_VERSION = 0x12;
/** Set in the address byte of a write. */
export const WRITE_ACCESS = 0x80;
/** In RegHopChannel: the received header announced a CRC. */
export const CRC_ON_PAYLOAD = 0x40;
/** In RegLna: highest gain, with the boost for the high-frequency port. */
export const LNA_MAX_GAIN_BOOSTED = 0x23;
export const MIN_TIMEOUT_SYMBOLS = 4;
export const MAX_TIMEOUT_SYMBOLS = 1023;
/** Frequencies above this use the high-frequency port (table 32). */
export const LOW_BAND_TOP = 525_000_000;
