// The frames of IEEE 802.11 (clause 9) that a router and a phone need.

export const Kind = {
	associate: 0x00,
	associated: 0x10,
	probe: 0x40,
	probeAnswer: 0x50,
	beacon: 0x80,
	disassociate: 0xa0,
	authenticate: 0xb0,
	deauthenticate: 0xc0,
	data: 0x08,
	qosData: 0x88,
} as const;

export const Flag = { toRouter: 0x01, fromRouter: 0x02, encrypted: 0x40 } as const;
export const Element = { name: 0, rates: 1, channel: 3, traffic: 5, security: 48 } as const;
export const Capability = { accessPoint: 0x01, privacy: 0x10 } as const;

export interface Frame {
	readonly kind: number;
	readonly flags: number;
	readonly receiver: Buffer;
	readonly sender: Buffer;
	/** The network's address; in a data frame, that of the far end beyond the access point. */
	readonly third: Buffer;
	readonly body: Buffer;
}

export const EVERYONE = Buffer.alloc(6, 0xff);
/** In a beacon, the elements follow a time, an interval and the capabilities. */
export const BEACON_FIELDS_BYTES = 12;
/** 1 to 18 Mbit/s, of which the first four are required. */
export const RATES = element(Element.rates, [0x82, 0x84, 0x8b, 0x96, 0x0c, 0x12, 0x18, 0x24]);

const HEADER_BYTES = 24;
const QOS_BYTES = 2;
const CHECKSUM_BYTES = 4;
const SNAP = Buffer.from("aaaa03000000", "hex");
const ADDRESSES_BYTES = 12;
/** The controller encrypts, so a frame has CCMP's header and room for its code, and is plain. */
const CCMP_BYTES = 8;

export function parseFrame(bytes: Buffer): Frame {
	const [kind, flags] = bytes;
	return {
		kind,
		flags,
		receiver: bytes.subarray(4, 10),
		sender: bytes.subarray(10, 16),
		third: bytes.subarray(16, 22),
		body: bytes.subarray(HEADER_BYTES + (kind === Kind.qosData ? QOS_BYTES : 0)),
	};
}

export function encodeFrame(frame: Frame, sequence: number): Buffer {
	const { kind, flags, receiver, sender, third, body } = frame;
	const addresses = Buffer.concat([receiver, sender, third]);
	const head = [Buffer.of(kind, flags, 0, 0), addresses, words((sequence << 4) & 0xffff)];
	return Buffer.concat([...head, body, Buffer.alloc(CHECKSUM_BYTES)]);
}

export function words(...values: number[]): Buffer {
	return Buffer.from(Uint16Array.from(values).buffer);
}

export function element(id: number, content: ArrayLike<number>): Buffer {
	return Buffer.concat([Buffer.of(id, content.length), Uint8Array.from(content)]);
}

/** The content of the first such element. */
export function findElement(elements: Buffer, id: number): Buffer | undefined {
	for (let at = 0; at + 2 <= elements.length; at += 2 + elements[at + 1]) {
		if (elements[at] === id) return elements.subarray(at + 2, at + 2 + elements[at + 1]);
	}
	return undefined;
}

/** The body of a data frame for an Ethernet frame. With a packet number, it counts as encrypted. */
export function dataBody(ethernet: Buffer, packetNumber?: number, keyIndex = 0): Buffer {
	const plain = [SNAP, ethernet.subarray(ADDRESSES_BYTES)];
	if (packetNumber === undefined) return Buffer.concat(plain);
	const ccmp = Buffer.of(packetNumber, packetNumber >> 8, 0, 0x20 | (keyIndex << 6), 0, 0, 0, 0);
	ccmp.writeUInt16LE(packetNumber >>> 16, 4);
	return Buffer.concat([ccmp, ...plain, Buffer.alloc(CCMP_BYTES)]);
}

/** Undefined for any but a data frame. A few bytes of padding may follow the packet. */
export function ethernetOf(frame: Frame): Buffer | undefined {
	const { kind, flags, receiver, sender, third, body } = frame;
	if (kind !== Kind.data && kind !== Kind.qosData) return undefined;
	const addresses = flags & Flag.toRouter ? [third, sender] : [receiver, third];
	const start = SNAP.length + (flags & Flag.encrypted ? CCMP_BYTES : 0);
	return Buffer.concat([...addresses, body.subarray(start)]);
}
