// SX1261/2 data sheet, revision 2.1: sections 11 (commands), 12 (registers) and 15 (errata).

export const Command = Object.freeze({
	clearIrq: 0x02,
	clearErrors: 0x07,
	setIrqs: 0x08,
	writeRegister: 0x0d,
	writeBuffer: 0x0e,
	getPacketType: 0x11,
	getIrq: 0x12,
	getBufferStatus: 0x13,
	getPacketStatus: 0x14,
	getRssi: 0x15,
	getErrors: 0x17,
	readRegister: 0x1d,
	readBuffer: 0x1e,
	standby: 0x80,
	receive: 0x82,
	transmit: 0x83,
	sleep: 0x84,
	setFrequency: 0x86,
	setCadParameters: 0x88,
	calibrate: 0x89,
	setPacketType: 0x8a,
	setModulation: 0x8b,
	setPacketParameters: 0x8c,
	setTxParameters: 0x8e,
	setBufferBase: 0x8f,
	receiveDutyCycled: 0x94,
	setAmplifier: 0x95,
	setRegulator: 0x96,
	supplyTcxo: 0x97,
	calibrateImage: 0x98,
	switchAntennaByDio2: 0x9d,
	stopTimerOnPreamble: 0x9f,
	getStatus: 0xc0,
	detect: 0xc5,
	carrier: 0xd1,
});

export const Register = Object.freeze({
	whitening: 0x06b8,
	crcSeed: 0x06bc,
	fskSyncWord: 0x06c0,
	iqPolarity: 0x0736,
	loRaSyncWord: 0x0740,
	/** Not in the data sheet. Semtech's driver reads the header's CRC flag here. */
	headerAndFrequencyError: 0x076b,
	random: 0x0819,
	txModulation: 0x0889,
	txClamp: 0x08d8,
	overCurrent: 0x08e7,
	rtcControl: 0x0902,
	eventMask: 0x0944,
});

export const Irq = Object.freeze({
	txDone: 0x001,
	rxDone: 0x002,
	preamble: 0x004,
	syncWord: 0x008,
	header: 0x010,
	headerError: 0x020,
	crcError: 0x040,
	cadDone: 0x080,
	cadDetected: 0x100,
	timeout: 0x200,
	all: 0x3ff,
});

/** The interrupts that end something, and so raise DIO1. */
export const FINAL_IRQS = Irq.txDone | Irq.rxDone | Irq.headerError | Irq.cadDone | Irq.timeout;

export const PacketType = Object.freeze({ fsk: 0, lora: 1 });
/** In the status byte. */
export const CHIP_MODE_MASK = 0x70;
export const CHIP_MODE_RECEIVING = 0x50;
export const HEADER_HAS_CRC = 0x10;
export const OSCILLATOR_ERROR = 0x20;
export const KEEP_SETTINGS = 0x04;
export const ALL_BLOCKS = 0x7f;
export const NO_TIMEOUT = 0xffffff;
/** Times are counted in steps of 15.625 µs. */
export const STEPS_PER_MS = 64;
/** In the order of their codes (13.3.6). */
export const TCXO_VOLTAGES = Object.freeze([1.6, 1.7, 1.8, 2.2, 2.4, 2.7, 3.0, 3.3]);

export function bytes24(value: number): number[] {
	return [value >> 16, value >> 8, value];
}
