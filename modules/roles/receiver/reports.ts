import { FrameType, LinkKey } from "signalbox/direct/frames";
import {
	type Answer,
	decodeReport,
	encodeAnswer,
	type Item,
	type Report,
} from "signalbox/direct/report";
import { patienceSeconds } from "signalbox/links/home/sensor-topics";
import type { Packet } from "signalbox/radio/radio";
import { EVENT_FIELDS, isComplete, type NodeFile, readNode, writeNode } from "./node-file";

export interface ReportOutcome {
	readonly outcome: "stored" | "replayed" | "forged" | "malformed";
	/** The frame to send back. */
	readonly answer?: Uint8Array;
	readonly file?: NodeFile;
	/** Those of the report, if they are new and have been stored. */
	readonly items?: readonly Item[];
	/** The node's entities are others now. */
	readonly isNewLayout?: boolean;
}

export interface Circumstances {
	/** Unix ms. */
	readonly now: number | undefined;
	/** Events are kept until a broker has them, if there is one. */
	readonly keepsEvents: boolean;
}

/** Past this, a node is told to keep its events for the time being. */
const MAX_KEPT_EVENTS = 32;
/** No node keeps more than this, so a number that is further back belongs to a node that was reset. */
const EVENT_MEMORY = 2000;

/** Stores a paired node's report, and answers only what is stored. Throws if flash fails. */
export function takeReport(
	id: number,
	hexKey: string,
	packet: Packet,
	{ now, keepsEvents }: Circumstances,
): ReportOutcome {
	const key = new LinkKey(hexKey);
	const plain = key.open(packet.bytes);
	const report = plain && decodeReport(plain);
	if (!report) return { outcome: plain ? "malformed" : "forged" };
	const seal = (answer: Answer): Uint8Array =>
		key.seal({ type: FrameType.answer, id }, encodeAnswer(answer), packet.bytes);
	const file = readNode(id);
	if (report.counter <= file.counter)
		return { outcome: "replayed", answer: seal({ staleUpTo: file.counter }) };

	const entitiesBefore = entitiesMark(file);
	const isRepeat = report.isEvent && hasHadEvent(file, report.tag);
	if (!keepsEvents) file.events = [];
	const isFull =
		report.isEvent && !isRepeat && file.events.length >= EVENT_FIELDS * MAX_KEPT_EVENTS;
	dropOldWish(file, now);
	takeHead(file, report);
	if (!isRepeat && !isFull) takeItems(file, report, keepsEvents);
	Object.assign(file, { rssi: packet.rssi, snr: packet.snr, heardAt: now, isSilent: undefined });
	writeNode(id, file);
	// After a power cut, the wish waits until the time tells its age.
	const output = file.wishedAt && now === undefined ? undefined : file.wishes.output;
	return {
		outcome: "stored",
		answer: seal({ ...file.wishes, output, isFull, wantsAll: !isComplete(file) }),
		file,
		items: isRepeat || isFull ? undefined : report.items,
		isNewLayout: entitiesMark(file) !== entitiesBefore,
	};
}

/** A valve must not open hours after somebody has asked for it, however long the receiver was off. */
function dropOldWish(file: NodeFile, now: number | undefined): void {
	const { wishes, wishedAt, interval = 0 } = file;
	if (now && wishedAt && now - wishedAt > 1000 * patienceSeconds(interval))
		file.wishes = { interval: wishes.interval };
	if (file.wishes.output === undefined) file.wishedAt = undefined;
}

function hasHadEvent({ lastEvent }: NodeFile, number: number): boolean {
	return lastEvent !== undefined && (lastEvent - number) >>> 0 < EVENT_MEMORY;
}

function entitiesMark(file: NodeFile): string {
	return `${isComplete(file) && file.layout} ${file.output === undefined} ${!file.millivolts}`;
}

function takeHead(
	file: NodeFile,
	{ counter, layout, itemCount, output, interval, millivolts }: Report,
): void {
	if (layout !== file.layout) Object.assign(file, { codes: [], values: [] });
	Object.assign(file, { counter, layout, itemCount, output, interval, millivolts });
	const { wishes } = file;
	file.wishes = {
		output: output === undefined || output === wishes.output ? undefined : wishes.output,
		interval: interval === wishes.interval ? undefined : wishes.interval,
	};
}

function takeItems(file: NodeFile, { items, isEvent, tag }: Report, keepsEvents: boolean): void {
	for (const [code, value] of items) {
		const known = file.codes.indexOf(code);
		const place = known < 0 ? file.codes.length : known;
		if (place >= file.itemCount) continue;
		file.codes[place] = code;
		file.values[place] = value;
	}
	if (!isEvent) return;
	file.lastEvent = tag;
	if (keepsEvents) file.events.push(tag, items[0][0], Number(items[0][1]));
}
