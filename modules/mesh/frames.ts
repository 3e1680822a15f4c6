// LoRaLayer2's frames. docs/mesh.md has the layout.

import { viewOf } from "signalbox/system/bytes";

export const BROADCAST = 0xffffffff;
export const ROUTING = 0xafffffff;
export const HEADER_LENGTH = 17;
export const DATAGRAM_HEADER_LENGTH = 5;
export const MAX_MESSAGE_LENGTH = 233;
export const ROUTE_LENGTH = 6;
export const MAX_ADVERTISED = 39;
export const FIRST_TTL = 30;

export interface Frame {
	readonly ttl: number;
	/** Of this hop. */
	readonly sender: number;
	readonly receiver: number;
	readonly sequence: number;
	readonly source: number;
	readonly hopCount: number;
	readonly metric: number;
	/** A datagram, or in a beacon the routes. */
	readonly body: Uint8Array;
}

export interface Datagram {
	readonly destination: number;
	/** One ASCII letter. */
	readonly type: string;
	readonly message: Uint8Array;
}

export interface Advertised {
	readonly destination: number;
	readonly distance: number;
	readonly metric: number;
}

export function encodeFrame(frame: Frame): Uint8Array {
	const bytes = new Uint8Array(HEADER_LENGTH + frame.body.length);
	const view = viewOf(bytes);
	bytes[0] = frame.ttl;
	bytes[1] = bytes.length;
	view.setUint32(2, frame.sender);
	view.setUint32(6, frame.receiver);
	bytes[10] = frame.sequence;
	view.setUint32(11, frame.source);
	bytes[15] = frame.hopCount;
	bytes[16] = frame.metric;
	bytes.set(frame.body, HEADER_LENGTH);
	return bytes;
}

/** Undefined unless the lengths agree and the addresses can be nodes'. The format has no checksum. */
export function decodeFrame(bytes: Uint8Array): Frame | undefined {
	if (bytes.length < HEADER_LENGTH || bytes[1] !== bytes.length) return undefined;
	const view = viewOf(bytes);
	const frame = {
		ttl: bytes[0],
		sender: view.getUint32(2),
		receiver: view.getUint32(6),
		sequence: bytes[10],
		source: view.getUint32(11),
		hopCount: bytes[15],
		metric: bytes[16],
		body: bytes.subarray(HEADER_LENGTH),
	};
	const { ttl, hopCount, sender, source, receiver, body } = frame;
	const isWhole =
		receiver === ROUTING ? body.length % ROUTE_LENGTH === 0 : body.length >= DATAGRAM_HEADER_LENGTH;
	const isPlausible = ttl > 0 && ttl + hopCount <= FIRST_TTL && (hopCount > 0 || sender === source);
	return isWhole && isPlausible && isNode(sender) && isNode(source) ? frame : undefined;
}

export function encodeDatagram({ destination, type, message }: Datagram): Uint8Array {
	const bytes = new Uint8Array(DATAGRAM_HEADER_LENGTH + message.length);
	viewOf(bytes).setUint32(0, destination);
	bytes[4] = type.charCodeAt(0);
	bytes.set(message, DATAGRAM_HEADER_LENGTH);
	return bytes;
}

export function decodeDatagram(body: Uint8Array): Datagram {
	const message = body.subarray(DATAGRAM_HEADER_LENGTH);
	return { destination: viewOf(body).getUint32(0), type: String.fromCharCode(body[4]), message };
}

export function encodeRoutes(routes: readonly Advertised[]): Uint8Array {
	const bytes = new Uint8Array(ROUTE_LENGTH * routes.length);
	const view = viewOf(bytes);
	let at = 0;
	for (const { destination, distance, metric } of routes) {
		view.setUint32(at, destination);
		bytes[at + 4] = distance;
		bytes[at + 5] = metric;
		at += ROUTE_LENGTH;
	}
	return bytes;
}

export function decodeRoutes(body: Uint8Array): Advertised[] {
	const view = viewOf(body);
	const routes: Advertised[] = [];
	for (let at = 0; at < body.length; at += ROUTE_LENGTH) {
		routes.push({ destination: view.getUint32(at), distance: body[at + 4], metric: body[at + 5] });
	}
	return routes;
}

export function isNode(address: number): boolean {
	return address !== 0 && address !== BROADCAST && address !== ROUTING;
}

export function formatAddress(address: number): string {
	return address.toString(16).padStart(8, "0");
}

/** Undefined unless it is eight hex digits that can be a node's. */
export function parseAddress(text: string): number | undefined {
	const address = /^[\da-f]{8}$/i.test(text) ? Number.parseInt(text, 16) : 0;
	return isNode(address) ? address : undefined;
}
