import type { LoRaSignal } from "../chips/lora-signal";

const LINKTYPE_LORATAP = 270;
const LORATAP_LENGTH = 15;

/** A capture in LoRaTap version 0, for Wireshark. `epoch` is the Unix time, in ms, of time 0. */
export function encodePcap(signals: readonly LoRaSignal[], epoch: number): Buffer {
	const header = Buffer.alloc(24);
	header.writeUInt32LE(0xa1b2c3d4, 0);
	header.writeUInt16LE(2, 4);
	header.writeUInt16LE(4, 6);
	header.writeUInt32LE(0xffff, 16);
	header.writeUInt32LE(LINKTYPE_LORATAP, 20);
	return Buffer.concat([header, ...signals.map((signal) => encodeRecord(signal, epoch))]);
}

function encodeRecord(signal: LoRaSignal, epoch: number): Buffer {
	const tap = Buffer.alloc(LORATAP_LENGTH);
	tap.writeUInt16BE(LORATAP_LENGTH, 2);
	tap.writeUInt32BE(signal.frequency, 4);
	tap.writeUInt8(Math.round(signal.bandwidth / 125_000), 8);
	tap.writeUInt8(signal.sf, 9);
	tap.writeUInt8(signal.syncWord, 14);

	const time = epoch + signal.start;
	const record = Buffer.alloc(16);
	record.writeUInt32LE(Math.floor(time / 1000), 0);
	record.writeUInt32LE(Math.floor((time % 1000) * 1000), 4);
	record.writeUInt32LE(LORATAP_LENGTH + signal.bytes.length, 8);
	record.writeUInt32LE(LORATAP_LENGTH + signal.bytes.length, 12);
	return Buffer.concat([record, tap, Buffer.from(signal.bytes)]);
}
