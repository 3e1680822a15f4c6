// Every frame is read and built by the lora-packet package.
import type { Credentials, QueuedDownlink, Session, SessionKeys } from "./device";
import { decryptFOpts, type LoraPacket, loraPacket } from "./lora-packet";

export interface AcceptFields {
	readonly joinNonce: number;
	readonly devAddr: number;
	readonly dlSettings: number;
	readonly rxDelay: number;
	readonly cfList: Buffer | undefined;
}

const NET_ID = Buffer.from("000013", "hex");
const OPT_NEG = 0x80;
const MAX_OPTIONS_DIGITS = 30;

const bytes = (hex = ""): Buffer => Buffer.from(hex, "hex");

function bigEndian(value: number, length: number): Buffer {
	const result = Buffer.alloc(length);
	result.writeUIntBE(value, 0, length);
	return result;
}

function upperHalf(fCnt: number): Buffer {
	return bigEndian(fCnt >>> 16, 2).reverse();
}

export function isAuthenticJoin(
	request: LoraPacket,
	{ appKey, nwkKey, devEui }: Credentials,
	session: SessionKeys | undefined,
): boolean {
	if (request.isJoinRequestMessage()) {
		return loraPacket.verifyMIC(request, undefined, bytes(nwkKey ?? appKey));
	}
	if (!nwkKey || !session?.sNwkSIntKey) return false;
	const { JSIntKey } = loraPacket.generateJSKeys(bytes(nwkKey), bytes(devEui));
	return loraPacket.verifyMIC(request, bytes(session.sNwkSIntKey), JSIntKey);
}

export function buildAccept(
	request: LoraPacket,
	{ appKey, nwkKey, devEui, joinEui }: Credentials,
	fields: AcceptFields,
): { wire: Buffer; keys: SessionKeys } {
	// DevNonce or RJcount. The package looks for that of a type 1 rejoin in the wrong place.
	const nonce = Buffer.from((request.MACPayload as Buffer).subarray(-2)).reverse();
	const joinNonce = bigEndian(fields.joinNonce, 3);
	const devAddr = bigEndian(fields.devAddr, 4);
	const plain = Buffer.concat([
		bytes("20"),
		...[joinNonce, NET_ID, devAddr].map((field) => Buffer.from(field).reverse()),
		Uint8Array.of(fields.dlSettings | (nwkKey ? OPT_NEG : 0), fields.rxDelay),
		fields.cfList ?? bytes(),
		Buffer.alloc(4),
	]);
	const packet = Object.assign(loraPacket.fromWire(plain), {
		JoinReqType: request.RejoinType ?? bytes("ff"),
		JoinEUI: bytes(joinEui),
		DevNonce: nonce,
	});
	const root = bytes(nwkKey ?? appKey);
	const { JSIntKey, JSEncKey } = loraPacket.generateJSKeys(root, bytes(devEui));
	loraPacket.recalculateMIC(packet, JSIntKey, root);
	const secret = loraPacket.decryptJoin(packet, request.RejoinType ? JSEncKey : root);
	const derived: Record<string, Buffer | undefined> = nwkKey
		? loraPacket.generateSessionKeys11(bytes(appKey), root, bytes(joinEui), joinNonce, nonce)
		: loraPacket.generateSessionKeys10(root, NET_ID, joinNonce, nonce);
	const keys = {
		devAddr: devAddr.toString("hex"),
		appSKey: derived.AppSKey?.toString("hex") as string,
		nwkSKey: (derived.NwkSKey ?? derived.FNwkSIntKey)?.toString("hex") as string,
		sNwkSIntKey: derived.SNwkSIntKey?.toString("hex"),
		nwkSEncKey: derived.NwkSEncKey?.toString("hex"),
	};
	return { wire: Buffer.concat([bytes("20"), secret]), keys };
}

/** The payload and the MAC commands as hex, or undefined if the MIC is wrong. */
export function openUplink(
	packet: LoraPacket,
	session: Session,
	{ fCnt, dataRate, channel }: Record<"fCnt" | "dataRate" | "channel", number>,
): { hex: string; mac: string } | undefined {
	const { appSKey, nwkSKey, sNwkSIntKey, nwkSEncKey } = session;
	const upper = upperHalf(fCnt);
	const confirms = packet.getFCtrlACK() ? session.lastConfirmedDown & 0xffff : 0;
	const context = Buffer.from([confirms >> 8, confirms & 0xff, dataRate, channel]);
	const isAuthentic = sNwkSIntKey
		? loraPacket.verifyMIC(packet, bytes(nwkSKey), bytes(sNwkSIntKey), upper, context)
		: loraPacket.verifyMIC(packet, bytes(nwkSKey), undefined, upper);
	if (!isAuthentic) return undefined;
	const port = packet.getFPort();
	const networkKey = bytes(nwkSEncKey ?? nwkSKey);
	const payload =
		port === null ? bytes() : loraPacket.decrypt(packet, bytes(appSKey), networkKey, upper);
	const options = nwkSEncKey ? decryptFOpts(packet, networkKey, upper) : (packet.FOpts as Buffer);
	const [hex, mac] = port === 0 ? [bytes(), payload] : [payload, options];
	return { hex: hex.toString("hex"), mac: mac.toString("hex") };
}

/** `acknowledges` is the counter of a confirmed uplink. It uses up one of the session's counters. */
export function buildDownlink(
	session: Session,
	{ port = 1, hex = "", mac = "", confirmed = false }: QueuedDownlink,
	{ acknowledges, pending = false }: { acknowledges?: number; pending?: boolean } = {},
): Buffer {
	const { appSKey, nwkSKey, sNwkSIntKey, nwkSEncKey } = session;
	const macAsPayload = hex === "" && (mac.length > MAX_OPTIONS_DIGITS || port === 0);
	const fPort = macAsPayload ? 0 : hex === "" ? undefined : port;
	const fCnt = session.fCntDown[nwkSEncKey && fPort ? 1 : 0]++;
	const upper = upperHalf(fCnt);
	const networkKey = bytes(nwkSEncKey ?? nwkSKey);
	const header = Buffer.alloc(8);
	const options = bytes(macAsPayload ? "" : mac);
	header[0] = confirmed ? 0xa0 : 0x60;
	header.writeUInt32LE(Number(`0x${session.devAddr}`), 1);
	header[5] = (acknowledges === undefined ? 0 : 0x20) | (pending ? 0x10 : 0) | options.length;
	header.writeUInt16LE(fCnt & 0xffff, 6);
	const assemble = (fOpts: Buffer, payload: Buffer): LoraPacket => {
		const body = fPort === undefined ? [] : [Buffer.of(fPort), payload];
		return loraPacket.fromWire(Buffer.concat([header, fOpts, ...body, Buffer.alloc(4)]));
	};
	// Both ciphers are their own inverse.
	const plain = assemble(options, bytes(macAsPayload ? mac : hex));
	const packet = assemble(
		nwkSEncKey ? decryptFOpts(plain, networkKey, upper) : options,
		fPort === undefined ? bytes() : loraPacket.decrypt(plain, bytes(appSKey), networkKey, upper),
	);
	const confirms = sNwkSIntKey ? bigEndian((acknowledges ?? 0) & 0xffff, 2).reverse() : undefined;
	loraPacket.recalculateMIC(packet, bytes(nwkSKey), bytes(sNwkSIntKey), upper, confirms);
	if (confirmed) session.lastConfirmedDown = fCnt;
	return packet.getPHYPayload() as Buffer;
}
