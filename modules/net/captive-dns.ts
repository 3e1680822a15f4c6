import UDP from "embedded:io/socket/udp";
import { concatBytes } from "signalbox/system/bytes";

// RFC 1035, 4.1.
const DNS_PORT = 53;
const HEADER_LENGTH = 12;
const MAX_QUERY_BYTES = 512;
const TYPE_A = 1;
const TTL_SECONDS = 10;

/** The answer that gives `address` for any name, or undefined for anything but one plain question. */
export function answerQuery(query: Uint8Array, address: string): Uint8Array | undefined {
	const isQuestion = (query[2] & 0xf8) === 0 && query[4] === 0 && query[5] === 1;
	if (!isQuestion || query.length > MAX_QUERY_BYTES) return undefined;
	let end = HEADER_LENGTH;
	while (query[end] > 0 && query[end] < 64) end += 1 + query[end];
	if (query[end] !== 0 || end + 5 > query.length) return undefined;

	const wantsAddress = query[end + 1] === 0 && query[end + 2] === TYPE_A;
	const answer = query.slice(0, end + 5);
	answer.set([0x84 | (query[2] & 0x01), 0x80, 0, 1, 0, wantsAddress ? 1 : 0, 0, 0, 0, 0], 2);
	if (!wantsAddress) return answer;
	const record = [0xc0, HEADER_LENGTH, 0, TYPE_A, 0, 1, 0, 0, 0, TTL_SECONDS, 0, 4];
	return concatBytes(answer, Uint8Array.from([...record, ...address.split(".").map(Number)]));
}

/** Sends every name to the board, so that a phone on its access point opens the page. */
export function startCaptiveDns(address: string): { close(): void } {
	const subnet = address.slice(0, address.lastIndexOf(".") + 1);
	const socket: UDP = new UDP({
		port: DNS_PORT,
		onReadable(count: number) {
			for (let left = count; left > 0; left--) {
				const query = socket.read() as unknown as ArrayBuffer & { address: string; port: number };
				// The owner's own network must not be misled.
				const answer =
					query?.address.startsWith(subnet) && answerQuery(new Uint8Array(query), address);
				try {
					if (answer)
						(socket.write as unknown as Send).call(socket, answer, query.address, query.port);
				} catch {
					// The phone asks again.
				}
			}
		},
	} as never);
	return socket as unknown as { close(): void };
}

/** The published typings have an older order of arguments. */
type Send = (bytes: Uint8Array, address: string, port: number) => void;
