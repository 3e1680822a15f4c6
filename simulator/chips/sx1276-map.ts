// The SX1276's registers and bits, under the names that its data sheet gives them.

// Table 41.
export const REG_FIFO = 0x00;
export const REG_OP_MODE = 0x01;
export const REG_FRF_MSB = 0x06;
export const REG_PA_CONFIG = 0x09;
export const REG_OCP = 0x0b;
export const REG_FIFO_ADDR_PTR = 0x0d;
export const REG_FIFO_TX_BASE_ADDR = 0x0e;
export const REG_FIFO_RX_BASE_ADDR = 0x0f;
export const REG_FIFO_RX_CURRENT_ADDR = 0x10;
export const REG_IRQ_FLAGS_MASK = 0x11;
export const REG_IRQ_FLAGS = 0x12;
export const REG_RX_NB_BYTES = 0x13;
export const REG_MODEM_STAT = 0x18;
export const REG_PKT_SNR_VALUE = 0x19;
export const REG_PKT_RSSI_VALUE = 0x1a;
export const REG_RSSI_VALUE = 0x1b;
export const REG_HOP_CHANNEL = 0x1c;
export const REG_MODEM_CONFIG_1 = 0x1d;
export const REG_MODEM_CONFIG_2 = 0x1e;
export const REG_SYMB_TIMEOUT_LSB = 0x1f;
export const REG_PREAMBLE_MSB = 0x20;
export const REG_PAYLOAD_LENGTH = 0x22;
export const REG_MODEM_CONFIG_3 = 0x26;
export const REG_FEI_MSB = 0x28;
export const REG_RSSI_WIDEBAND = 0x2c;
export const REG_IF_FREQ_2 = 0x2f;
export const REG_DETECT_OPTIMIZE = 0x31;
export const REG_INVERT_IQ = 0x33;
export const REG_DETECTION_THRESHOLD = 0x37;
export const REG_SYNC_WORD = 0x39;
export const REG_INVERT_IQ_2 = 0x3b;
export const REG_DIO_MAPPING_1 = 0x40;
export const REG_VERSION = 0x42;
export const REG_PA_DAC = 0x4d;
export const FSK_REG_SEQ_CONFIG_1 = 0x36;
export const FSK_REG_IMAGE_CAL = 0x3b;

// biome-ignore format: a table
export const RESET_VALUES: Record<number, number> = {
	1: 0x09, 6: 0x6c, 7: 0x80, 9: 0x4f, 10: 0x09, 11: 0x2b, 12: 0x20, 14: 0x80,
	29: 0x72, 30: 0x70, 31: 0x64, 33: 0x08, 34: 0x01, 35: 0xff, 38: 0x04, 49: 0xc3,
	51: 0x27, 54: 0x03, 55: 0x0a, 57: 0x12, 59: 0x1d, 66: 0x12, 77: 0x84,
};
export const BANDWIDTH_HZ = [7810, 10420, 15630, 20830, 31250, 41670, 62500, 125e3, 250e3, 500e3];

export const SLEEP = 0;
export const STDBY = 1;
export const TX = 3;
export const RX_CONTINUOUS = 5;
export const RX_SINGLE = 6;
export const CAD = 7;
export const LONG_RANGE_MODE = 0x80;

export const RX_TIMEOUT = 0x80;
export const RX_DONE = 0x40;
export const PAYLOAD_CRC_ERROR = 0x20;
export const VALID_HEADER = 0x10;
export const TX_DONE = 0x08;
export const CAD_DONE = 0x04;
export const CAD_DETECTED = 0x01;

/** Section 7.2.2. */
export const READY_AFTER_RESET_MS = 5;
