// What a server sends to set up multicast and a file's transfer, on node:crypto.
import { createCipheriv, createDecipheriv } from "node:crypto";

export const GEN_APP_KEY = "8899aabbccddeeff0011223344556677";
export const [SETUP_PORT, FRAGMENT_PORT, CLOCK_PORT] = [200, 201, 202];
const GROUP_KEY = Buffer.from("00112233445566778899aabbccddeeff", "hex");

export function le(value, length) {
	const bytes = Buffer.alloc(length);
	bytes.writeUIntLE(value, 0, length);
	return bytes.toString("hex");
}

function aes(key, hex, make = createCipheriv) {
	const block = Buffer.from(hex.padEnd(32, "0"), "hex");
	return make("aes-128-ecb", key, null).setAutoPadding(false).update(block);
}

function cmac(key, message) {
	const double = (number) => BigInt.asUintN(128, number << 1n) ^ (number >> 127n ? 0x87n : 0n);
	const first = double(BigInt(`0x${aes(key, "").toString("hex")}`));
	const isWhole = message.length % 16 === 0;
	const length = 16 * Math.ceil(message.length / 16);
	const padded = Buffer.concat([message, Buffer.of(0x80)], length);
	const last =
		BigInt(`0x${padded.toString("hex", length - 16)}`) ^ (isWhole ? first : double(first));
	padded.write(last.toString(16).padStart(32, "0"), length - 16, "hex");
	return createCipheriv("aes-128-cbc", key, Buffer.alloc(16)).update(padded).subarray(-16);
}

/** Every fragment of a file in order, and after them `redundancy` times as many of parity. */
export function fragmentsOf(file, size, redundancy, version) {
	const count = Math.ceil(file.length / size);
	const padded = Buffer.concat([file], count * size);
	const plain = Array.from({ length: count }, (_, at) =>
		padded.subarray(at * size, (at + 1) * size),
	);
	const parity = Array.from({ length: Math.ceil(count * redundancy) }, (_, row) => {
		const chosen = new Set();
		const range = count + Number(Number.isInteger(Math.log2(count)));
		for (
			let x = 1 + 1001 * (row + 1), draws = 0;
			(version === 1 ? draws : chosen.size) < count >> 1;
		) {
			x = Math.floor(x / 2) + ((x & 1) ^ Number((x & 32) > 0)) * 2 ** 22;
			if (x % range < count && chosen.add(x % range)) draws++;
		}
		const sum = Buffer.alloc(size);
		for (const index of chosen) for (let at = 0; at < size; at++) sum[at] ^= plain[index][at];
		return sum;
	});
	return [...plain, ...parity].map((bytes, at) => `08${le(at + 1, 2)}${bytes.toString("hex")}`);
}

const rootKeyOf = ({ nwkKey, appKey }) => Buffer.from(nwkKey ? appKey : GEN_APP_KEY, "hex");

/** McGroupSetupReq, and the session with which the group's frames are built. */
export function groupFor(
	device,
	{ id = 0, address = 0x01ab23cd, first = 0, last = 0xffffffff } = {},
) {
	const keyEncryptionKey = aes(aes(rootKeyOf(device), device.nwkKey ? "20" : "00"), "00");
	const secret = aes(keyEncryptionKey, GROUP_KEY.toString("hex"), createDecipheriv).toString("hex");
	return {
		id,
		request: `02${le(id, 1)}${le(address, 4)}${secret}${le(first, 4)}${le(last, 4)}`,
		session: {
			devAddr: address.toString(16).padStart(8, "0"),
			appSKey: aes(GROUP_KEY, `01${le(address, 4)}`).toString("hex"),
			nwkSKey: aes(GROUP_KEY, `02${le(address, 4)}`).toString("hex"),
			fCntDown: [first, 0],
		},
	};
}

/** McClassBSessionReq with a periodicity, and otherwise McClassCSessionReq. `start` is in GPS seconds. */
export function sessionRequest(id, start, timeout, { frequency, dataRate, periodicity }) {
	const command = periodicity === undefined ? "04" : "05";
	const timing = le(((periodicity ?? 0) << 4) | timeout, 1);
	return `${command}${le(id, 1)}${le(start, 4)}${timing}${le(frequency / 100, 3)}${le(dataRate, 1)}`;
}

/** FragSessionSetupReq. */
export function transferRequest(
	device,
	file,
	size,
	{ version = 2, control = 0, session = 0x01, count = 0 } = {},
) {
	const fragments = Math.ceil(file.length / size);
	const fields = [le(session, 1), le(fragments, 2), le(size, 1), le(control, 1)];
	const common = `02${fields.join("")}${le(fragments * size - file.length, 1)}01020304`;
	if (version === 1) return common;
	const header = Buffer.from(`49${le(count, 2)}000102030400000000${le(file.length, 4)}`, "hex");
	const mic = cmac(aes(rootKeyOf(device), "30"), Buffer.concat([header, file]));
	return `${common}${le(count, 2)}${mic.toString("hex", 0, 4)}`;
}
