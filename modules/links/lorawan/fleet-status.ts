// What the status, the display and the diagnosis say of multicast groups and of a file's transfer.

import { toUnixTime } from "signalbox/lorawan/gps-time";
import type { MulticastGroups } from "signalbox/lorawan/multicast";
import type { Transfer } from "signalbox/lorawan/packages/transfer";

export interface TransferStatus {
	readonly state: string;
	readonly bytes: number;
	readonly fragments: number;
	readonly missing: number;
	readonly message: string | null;
}

export function describeGroups({ all, gpsNow = 0 }: MulticastGroups): object[] {
	return all.map(({ id, address, session }) => ({
		id,
		address: address.toString(16).padStart(8, "0"),
		session:
			session && session.endsAt > gpsNow
				? {
						class: session.periodicity === undefined ? "C" : "B",
						start: toUnixTime(session.startsAt),
						end: toUnixTime(session.endsAt),
					}
				: null,
	}));
}

export function describeTransfer(transfer: Transfer | undefined): TransferStatus | null {
	if (!transfer) return null;
	const { stage, length, fragments, message = null } = transfer.state;
	return { state: stage, bytes: length, fragments, missing: transfer.missing, message };
}

export function explainTransfer(transfer: Transfer | undefined): string | undefined {
	if (!transfer?.isOutOfRoom) return undefined;
	return `A file from the network lacks ${transfer.missing} fragments, which is more than this board can mend. Send it again at a slower data rate, or move the board nearer to the gateway.`;
}
