import { type CardLog, type CardRow, timedRow } from "signalbox/card/card-log";
import { decodeMessage } from "signalbox/mesh/chat-format";
import { type ChatEntry, type ChatHistory, PRIVATE_CHANNEL } from "signalbox/mesh/chat-history";
import { formatAddress, isNode } from "signalbox/mesh/frames";
import { csvField } from "signalbox/system/text";
import type { TimeZone } from "signalbox/system/time-zone";

/** The byte-order mark tells a spreadsheet that the text is in UTF-8. */
const HEADING = "\ufeffts_utc,from,nick,to,text,time_local\r\n";

export function chatLog(history: ChatHistory, zone: TimeZone): CardLog {
	return {
		name: "chat",
		heading: HEADING,
		start: history.start,
		end: history.end,
		read(position) {
			const record = history.recordAt(position);
			return record && { next: record.next, rows: record.entry ? [rowOf(record.entry, zone)] : [] };
		},
	};
}

function rowOf({ source, destination, time, message }: ChatEntry, zone: TimeZone): CardRow {
	const { nick = "", text } = decodeMessage(message);
	// With the mark, a spreadsheet cannot take an address such as 12e45678 for a number.
	const channel = destination === PRIVATE_CHANNEL ? "private" : "";
	const to = isNode(destination) ? `!${formatAddress(destination)}` : channel;
	const cells = [`!${formatAddress(source)}`, nick, to, text];
	return timedRow("chat", time / 1000, cells.map(csvField).join(), zone);
}
