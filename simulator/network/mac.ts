// The network's side of the MAC commands: it answers the device's, and follows its own.
import { GPS_EPOCH_MS } from "./beacons";
import type { Session } from "./device";

/** Payload lengths by CID (LoRaWAN 1.1, sections 5 and 14). DeviceMode, at 0x20, has 1 both ways. */
const UP_LENGTHS = [0, 1, 0, 1, 0, 1, 2, 1, 0, 0, 1, 1, 0, 0, 0, 1, 1, 1, 0, 1];
const DOWN_LENGTHS = [0, 1, 2, 4, 1, 4, 0, 5, 1, 1, 4, 1, 1, 5, 2, 1, 0, 4, 3, 3];

export function splitCommands(hex: string, direction: "up" | "down"): Buffer[] {
	const lengths = direction === "up" ? UP_LENGTHS : DOWN_LENGTHS;
	const commands: Buffer[] = [];
	for (let rest = Buffer.from(hex, "hex"); rest.length > 0; ) {
		const length = 1 + (lengths[rest[0]] ?? 1);
		commands.push(rest.subarray(0, length));
		rest = rest.subarray(length);
	}
	return commands;
}

/** Returns the answers, as hex. `time` is the Unix time at which the uplink ended. */
export function answerCommands(
	session: Session,
	mac: string,
	margin: number,
	time: number,
): string {
	const asked = session.asked.splice(0).map((hex) => Buffer.from(hex, "hex"));
	const answers: number[] = [];
	for (const [cid, status] of splitCommands(mac, "up")) {
		const index = asked.findIndex(([other]) => other === cid);
		if (index >= 0) follow(session, asked.splice(index, 1)[0], status);
		if (cid === 0x01 || cid === 0x0b || cid === 0x20) answers.push(cid, status);
		if (cid === 0x02) answers.push(cid, Math.max(0, Math.round(margin)), 1);
		if (cid === 0x10) answers.push(cid);
		if (cid === 0x10) session.pings = { ...session.pings, periodicity: status & 7 };
		if (cid !== 0x0d) continue;
		const ticks = Buffer.alloc(5);
		ticks.writeUIntLE(Math.floor((time - GPS_EPOCH_MS) * 0.256), 0, 5);
		answers.push(cid, ...ticks.subarray(1), ticks[0]);
	}
	return Buffer.from(answers).toString("hex");
}

/** Takes over what the device has accepted. */
function follow(session: Session, request: Buffer, status: number): void {
	const { windows, channels } = session;
	const [cid, first] = request;
	const frequency = request.length >= 5 ? 100 * request.readUIntLE(2, 3) : 0;
	if (cid === 0x05 && status === 7) {
		windows.rx1Offset = (first >> 4) & 7;
		windows.rx2DataRate = first & 15;
		windows.rx2Frequency = frequency;
	}
	if (cid === 0x07 && status === 3) {
		channels[first] = frequency || null;
		delete windows.rx1Frequencies[first];
	}
	if (cid === 0x11 && status === 3) {
		const moved = { frequency: 100 * request.readUIntLE(1, 3), dataRate: request[4] & 15 };
		session.pings = { periodicity: 7, ...session.pings, ...moved };
	}
	if (cid === 0x08) windows.delay = Math.max(1, first & 15);
	if (cid === 0x09) windows.downlinkDwell = (first & 0x20) !== 0;
	if (cid === 0x0a && status === 3) windows.rx1Frequencies[first] = frequency;
}
