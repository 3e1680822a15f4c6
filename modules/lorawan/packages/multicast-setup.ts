// TS005, remote multicast set-up, in versions 1.0.0 and 2.0.0.

import { BEACON_PERIOD_MS } from "signalbox/lorawan/beacon";
import type { MulticastGroups } from "signalbox/lorawan/multicast";
import {
	isClassBFrequency,
	isDownlinkFrequency,
	isDownlinkRate,
	type Region,
} from "signalbox/lorawan/region";
import { BLOCK_LENGTH } from "signalbox/system/aes";
import {
	type Answer,
	bytesAt,
	flags,
	frequencyAt,
	littleEndian,
	PACKAGE_VERSION_REQ,
	type PackageVersion,
	runCommands,
} from "./commands";
import { groupKeys, type RootKey } from "./keys";

export interface SetupContext {
	readonly version: PackageVersion;
	readonly region: Region;
	readonly rootKey: RootKey;
	readonly groups: MulticastGroups;
	/** The longest answer that would go out. */
	readonly room: number;
}

export const MULTICAST_SETUP_PORT = 200;
const PACKAGE_ID = 2;
const Command = Object.freeze({ status: 1, setUp: 2, delete: 3, classC: 4, classB: 5 });
const LENGTHS = Object.freeze([0, 1, 29, 1, 10, 10]);
const ID_MASK = 0x03;
const STATUS_BYTES_A_GROUP = 5;
const LONGEST_TIME_TO_START = 0xffffff;

/** Acts on a downlink, and returns the answers. Throws a LoRaWanError if the store fails. */
export function setUpMulticast(payload: Uint8Array, context: SetupContext): Answer[] {
	return runCommands(payload, LENGTHS, (command, fields) => {
		if (command === PACKAGE_VERSION_REQ) return [command, PACKAGE_ID, context.version];
		if (command === Command.status) return describeGroups(fields.getUint8(0), context);
		const id = fields.getUint8(0) & ID_MASK;
		if (command === Command.setUp) return joinGroup(id, fields, context);
		if (command === Command.delete) return leaveGroup(id, context);
		return planSession(command, id, fields, context);
	});
}

/** Groups that do not fit into the uplink are left out, from the last on. */
function describeGroups(wanted: number, { groups, room }: SetupContext): Answer {
	const listed = groups.all
		.filter(({ id }) => wanted & (1 << id))
		.slice(0, Math.floor((room - 2) / STATUS_BYTES_A_GROUP));
	const mask = listed.reduce((bits, { id }) => bits | (1 << id), 0);
	const details = listed.flatMap(({ id, address }) => [id, ...littleEndian(address, 4)]);
	return [Command.status, (groups.all.length << 4) | mask, ...details];
}

function joinGroup(id: number, fields: DataView, { groups, rootKey }: SetupContext): Answer {
	const address = fields.getUint32(1, true);
	groups.replace(id, {
		id,
		address,
		...groupKeys(rootKey, bytesAt(fields, 5, BLOCK_LENGTH), address),
		nextFCnt: fields.getUint32(21, true),
		lastFCnt: fields.getUint32(25, true),
	});
	return [Command.setUp, id];
}

function leaveGroup(id: number, { groups }: SetupContext): Answer {
	const isUnknown = !groups.find(id);
	if (!isUnknown) groups.replace(id);
	return [Command.delete, id | (flags(isUnknown) << 2)];
}

function planSession(command: number, id: number, fields: DataView, context: SetupContext): Answer {
	const { version, region, groups } = context;
	const isClassB = command === Command.classB;
	const startsAt = 1000 * fields.getUint32(1, true);
	const timing = fields.getUint8(5);
	const endsAt = startsAt + (isClassB ? BEACON_PERIOD_MS : 1000) * 2 ** (timing & 0x0f);
	const frequency = frequencyAt(fields, 6);
	const dataRate = fields.getUint8(9);
	const group = groups.find(id);
	const isOnBand = isClassB
		? region.beacon !== undefined && isClassBFrequency(region, frequency)
		: isDownlinkFrequency(region, frequency);
	const errors = flags(!isDownlinkRate(region, dataRate), !isOnBand, !group);
	if (!group || errors) return [command, id | (errors << 2)];

	// A session that has begun is still joined: its error correction may make up for the start.
	const isMissed = version === 2 && endsAt <= (groups.gpsNow ?? 0);
	const periodicity = isClassB ? (timing >> 4) & 0x07 : undefined;
	const session = { address: group.address, startsAt, endsAt, frequency, dataRate, periodicity };
	groups.replace(id, { ...group, session });
	return (airtime) => {
		const seconds = Math.round((startsAt - (groups.gpsNow ?? 0) - airtime) / 1000);
		const timeToStart = Math.max(0, Math.min(seconds, LONGEST_TIME_TO_START));
		return [command, id | (flags(isMissed) << 5), ...littleEndian(timeToStart, 3)];
	};
}
