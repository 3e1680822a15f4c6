// Telegrams of each protocol, built bit by bit and apart from the firmware's parsers.
import { modulesOn } from "./rig";

const { TelegramReader } = modulesOn(`export * from "signalbox/meter/telegram-reader";`);

export function openReader(lastImported?) {
	const state = { now: 0, readings: [] };
	const reader = new TelegramReader(
		() => state.now,
		(reading) => state.readings.push(reading),
		lastImported,
	);
	return Object.assign(state, {
		reader,
		/** Sends the bytes a second later, and returns the last reading that they gave. */
		send(data, size = 1000) {
			const bytes = new Uint8Array(Buffer.from(data, "latin1"));
			const before = state.readings.length;
			state.now += 1000;
			for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
			return state.readings.slice(before).at(-1);
		},
	});
}

function crcOf(bytes, polynomial, start) {
	let crc = start;
	for (const byte of bytes) {
		crc ^= byte;
		for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ polynomial : crc >> 1;
	}
	return crc;
}

const hex = (number, bytes) =>
	BigInt.asUintN(8 * bytes, BigInt(number))
		.toString(16)
		.padStart(2 * bytes, "0");
const fromHex = (text) => Buffer.from(text, "hex");
const codeOf = (code) => Buffer.from([1, 0, ...code.split(".").map(Number), 255]).toString("hex");

function withX25(bytes) {
	const crc = crcOf(bytes, 0x8408, 0xffff) ^ 0xffff;
	return Buffer.concat([bytes, Buffer.of(crc & 255, crc >> 8)]);
}

export const plainText = (...lines) => ["/ABC5METER", "", ...lines, "!", ""].join("\r\n");

export function p1(...lines) {
	const text = plainText(...lines).trimEnd();
	return `${text}${hex(crcOf(Buffer.from(text, "latin1"), 0xa001, 0), 2).toUpperCase()}\r\n`;
}

export function readout(name, ...lines) {
	const block = `${lines.join("\r\n")}\r\n!\r\n\x03`;
	return `/${name}\r\n\x02${block}${String.fromCharCode(Buffer.from(block).reduce((a, b) => a ^ b))}`;
}

/** Each entry is a code, a unit's number, a scaler, and a number or an element in hex. */
export function sml(entries, { maker = "ABC", serial = 1 } = {}) {
	const server = `0b0a01${Buffer.from(maker).toString("hex")}00${hex(serial, 4)}`;
	const list = entries.map(([code, unit, scaler, value]) => {
		const element = typeof value === "string" ? value : `59${hex(value, 8)}`;
		return `7707${codeOf(code)}0172620165000000ff62${hex(unit, 1)}52${hex(scaler, 1)}${element}01`;
	});
	const count = `f${hex(list.length, 1)[0]}0${hex(list.length, 1)[1]}`;
	const body = `76020162006200726307017701${server}0101${count}${list.join("")}010163000000`;
	const padding = (4 - ((body.length / 2) % 4)) % 4;
	const escaped = (body + "00".repeat(padding)).replace(/.{8}/g, (word) =>
		word === "1b1b1b1b" ? word + word : word,
	);
	const file = fromHex(`1b1b1b1b01010101${escaped}1b1b1b1b1a0${padding}`);
	return maker === "HLY"
		? Buffer.concat([file, fromHex(hex(crcOf(file, 0x8408, 0), 2))])
		: withX25(file);
}

export function hdlc(information, isSegment = false) {
	const format = (isSegment ? 0xa800 : 0xa000) + information.length / 2 + 10;
	const frame = withX25(
		Buffer.concat([withX25(fromHex(`${hex(format, 2)}41088313`)), fromHex(information)]),
	);
	return Buffer.concat([Buffer.of(0x7e), frame, Buffer.of(0x7e)]);
}

/** Aidon's layout, in hex. Each entry is a code, a unit's number, a scaler and a number. */
export function notification(entries) {
	const list = entries.map(
		([code, unit, scaler, value]) =>
			`02030906${codeOf(code)}06${hex(value, 4)}02020f${hex(scaler, 1)}16${hex(unit, 1)}`,
	);
	return `e6e7000f400000000001${hex(list.length, 1)}${list.join("")}`;
}

export const [W, WH] = [27, 30];

/** Each makes a telegram of whole Wh and W. */
export const ENCODERS = {
	P1: (energy, watts) =>
		Buffer.from(p1(`1-0:1.8.0(${energy}*Wh)`, "0-0:96.13.0()", `1-0:1.7.0(${watts}*W)`)),
	SML: (energy, watts) =>
		sml([
			["1.8.0", WH, -1, 10 * energy],
			["16.7.0", W, 0, watts],
		]),
	DLMS: (energy, watts) =>
		hdlc(
			notification([
				["1.7.0", W, 0, watts],
				["1.8.0", WH, 0, energy],
			]),
		),
	"IEC 62056-21": (energy, watts) =>
		Buffer.from(readout("ABC5METER", `1.8.0(${energy}*Wh)`, `1.7.0(${watts}*W)`)),
};

const POWERS = [1, 2, 21, 22, 41, 42, 61, 62].map((quantity) => `${quantity}.7.0`);
const ENERGIES = ["1.8.1", "1.8.2", "1.8.3", "1.8.4", "2.8.1", "2.8.2", "2.8.3", "2.8.4"];
const ENTRIES = [
	...ENERGIES.map((code) => [code, WH, 0, 1000]),
	...POWERS.map((code) => [code, W, 0, 7]),
];
/** With as many values as meters give, and a Belgian line of peaks. Each has 4,000 Wh. */
export const LONG_TELEGRAMS = {
	P1: Buffer.from(
		p1(
			...ENERGIES.map((code) => `1-0:${code}(000001.000*kWh)`),
			`0-0:98.1.0(13)${"(200501000000S)(200423192538S)(03.695*kW)".repeat(13)}`,
			"0-1:24.1.0(003)",
			"0-1:24.2.3(200512134558S)(00112.384*m3)",
			...POWERS.map((code) => `1-0:${code}(00.007*kW)`),
		),
	),
	SML: sml(ENTRIES),
	DLMS: hdlc(notification(ENTRIES)),
};
