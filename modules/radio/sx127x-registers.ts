// SX1276/77/78/79 data sheet, sections 6.2 (FSK) and 6.4 (LoRa).

/** Those from 0x0d to 0x3f are there in LoRa mode only. */
export const Register = Object.freeze({
	fifo: 0x00,
	opMode: 0x01,
	frequency: 0x06,
	paConfig: 0x09,
	paRamp: 0x0a,
	overCurrent: 0x0b,
	lna: 0x0c,
	fifoPointer: 0x0d,
	fifoTxBase: 0x0e,
	fifoRxCurrent: 0x10,
	irqFlags: 0x12,
	rxByteCount: 0x13,
	modemStatus: 0x18,
	packetSnr: 0x19,
	packetRssi: 0x1a,
	rssi: 0x1b,
	hopChannel: 0x1c,
	modemConfig1: 0x1d,
	modemConfig2: 0x1e,
	preamble: 0x20,
	payloadLength: 0x22,
	modemConfig3: 0x26,
	frequencyError: 0x28,
	widebandRssi: 0x2c,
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

export const FskRegister = Object.freeze({
	bitRate: 0x02,
	rxConfig: 0x0d,
	rssi: 0x11,
	rxBandwidth: 0x12,
	preambleDetect: 0x1f,
	preamble: 0x25,
	packetConfig1: 0x30,
	fifoThreshold: 0x35,
	sequencer: 0x36,
	imageCalibration: 0x3b,
	irqFlags1: 0x3e,
	irqFlags2: 0x3f,
});

/** The low bits of RegOpMode. */
export const Mode = Object.freeze({
	sleep: 0,
	standby: 1,
	transmit: 3,
	receiveContinuous: 5,
	receiveSingle: 6,
	detect: 7,
});
export const MODE_MASK = 0x07;
export const LONG_RANGE_MODE = 0x80;

export const Irq = Object.freeze({
	rxTimeout: 0x80,
	rxDone: 0x40,
	crcError: 0x20,
	txDone: 0x08,
	cadDone: 0x04,
	cadDetected: 0x01,
	all: 0xff,
});

/** RegIrqFlags2, but for `syncMatch` in RegIrqFlags1. */
export const FskIrq = Object.freeze({
	syncMatch: 0x01,
	fifoOverrun: 0x10,
	payloadReady: 0x04,
	crcOk: 0x02,
});

/** In FSK mode, the first signals both a packet sent and one received. */
export const Dio0 = Object.freeze({ rxDone: 0x00, txDone: 0x40, cadDone: 0x80 });

export const SILICON_VERSION = 0x12;
/** Set in the address byte of a write. */
export const WRITE_ACCESS = 0x80;
/** In RegHopChannel: the received header announced a CRC. */
export const CRC_ON_PAYLOAD = 0x40;
/** In RegModemStat: signal detected, synchronised, or header valid. */
export const SIGNAL_PRESENT = 0x0b;
/** In RegLna: highest gain, with the boost for the high-frequency port. */
export const LNA_MAX_GAIN_BOOSTED = 0x23;
/** In RegImageCal: start, with the automatic calibration off (it would drop packets). */
export const START_IMAGE_CALIBRATION = 0x42;
/** In RegSeqConfig1: send one packet and return to standby unaided. */
export const SEND_ONE_PACKET = 0x90;
export const STOP_SEQUENCER = 0x40;
export const MIN_TIMEOUT_SYMBOLS = 4;
/** The FIFO of 64 bytes holds the length too. Refilling it in time is beyond JavaScript. */
export const MAX_FSK_LENGTH = 63;
/** Frequencies above this use the high-frequency port (table 32). */
export const LOW_BAND_TOP = 525_000_000;
