// What the router answers by itself, without Linux: DHCP (RFC 2131), and the LAN's DNS and NTP.

import { type Lan, NAME_SERVER } from "../../lan/lan";

export const ROUTER_ADDRESS = NAME_SERVER;
export const BOARD_ADDRESS = "192.168.1.50";

const IP_START = 14;
const UDP_START = 34;
const PAYLOAD_START = 42;
const IPV4 = 0x0800;
const UDP = 17;
const DHCP_PORT = 67;
const DHCP_OPTIONS_START = 240;
const Option = { mask: 1, router: 3, nameServer: 6, lease: 51, type: 53, server: 54, end: 255 };
const Message = { discover: 1, offer: 2, acknowledge: 5 };

function bytesOf(address: string): number[] {
	return address.split(".").map(Number);
}

/** The Ethernet frame that answers this one, if any. */
export function answerAsRouter(lan: Lan, routerMac: Buffer, ethernet: Buffer): Buffer | undefined {
	if (ethernet.readUInt16BE(12) !== IPV4 || ethernet[IP_START + 9] !== UDP) return undefined;
	const [clientPort, port, length] = [0, 2, 4].map((at) => ethernet.readUInt16BE(UDP_START + at));
	const question = ethernet.subarray(PAYLOAD_START, UDP_START + length);
	const isDhcp = port === DHCP_PORT;
	const server = isDhcp ? ROUTER_ADDRESS : ethernet.subarray(IP_START + 16, UDP_START).join(".");
	const answer = isDhcp ? lease(question) : lan.exchange(server, port, question);
	if (!answer) return undefined;

	const frame = Buffer.concat([ethernet.subarray(6, 12), routerMac], PAYLOAD_START + answer.length);
	frame.writeUInt16BE(IPV4, 12);
	frame.set([0x45, 0, 0, 0, 0, 0, 0, 0, 64, UDP], IP_START);
	frame.writeUInt16BE(frame.length - IP_START, IP_START + 2);
	frame.set([...bytesOf(server), ...bytesOf(BOARD_ADDRESS)], IP_START + 12);
	frame.writeUInt16BE(checksum(frame.subarray(IP_START, UDP_START)), IP_START + 10);
	frame.writeUInt16BE(port, UDP_START);
	frame.writeUInt16BE(clientPort, UDP_START + 2);
	frame.writeUInt16BE(frame.length - UDP_START, UDP_START + 4);
	frame.set(answer, PAYLOAD_START);
	return frame;
}

/** lwIP puts the message's type first among its options. */
function lease(request: Buffer): Buffer {
	const isDiscover = request[DHCP_OPTIONS_START + 2] === Message.discover;
	const router = bytesOf(ROUTER_ADDRESS);
	const options = [
		[Option.type, 1, isDiscover ? Message.offer : Message.acknowledge],
		[Option.server, 4, ...router],
		[Option.lease, 4, 0, 1, 0, 0],
		[Option.mask, 4, 255, 255, 255, 0],
		[Option.router, 4, ...router],
		[Option.nameServer, 4, ...router],
		[Option.end],
	].flat();
	const answer = Buffer.concat([request.subarray(0, DHCP_OPTIONS_START), Buffer.from(options)]);
	answer[0] = 2;
	answer.set(bytesOf(BOARD_ADDRESS), 16);
	return answer;
}

function checksum(header: Buffer): number {
	let sum = 0;
	for (let at = 0; at < header.length; at += 2) sum += header.readUInt16BE(at);
	return 0xffff - (sum % 0xffff);
}
