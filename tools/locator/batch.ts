// Locates the uplinks of files of any size. All are checked before anything is printed or logged, and
// wait in a temporary file meanwhile, so that memory does not grow with them.

import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromCaller } from "../paths";
import { CsvLog } from "./csv-log";
import type { Model } from "./estimate";
import { readUplink, type Uplink } from "./events";
import { collectionInPieces, featureOf } from "./geojson";
import { eventsIn } from "./read-file";
import { ReferenceFit } from "./reference-fit";

const PROGRESS_EVERY = 1000;

/** Prints GeoJSON. With `fits`, the model's reference gives way to one that is fitted to the uplinks. */
export async function locateFiles(
	files: readonly string[],
	log: CsvLog,
	model: Model,
	fits: boolean,
): Promise<void> {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const spool = join(folder, "uplinks.jsonl");
	try {
		const fit = fits ? new ReferenceFit(model) : undefined;
		const total = gather(files, spool, fit);
		const reference = fit?.reference ?? model.reference;
		showProgress("");
		if (fit) console.error(`The fitted reference is ${reference} dBm.`);
		for (const piece of collectionInPieces(features(spool, total, log, { ...model, reference })))
			if (!process.stdout.write(piece)) await once(process.stdout, "drain");
	} finally {
		showProgress("");
		rmSync(folder, { recursive: true });
	}
}

/** Writes each uplink once to the spool, and returns how many there are. */
function gather(files: readonly string[], spool: string, fit: ReferenceFit | undefined): number {
	const repeats = new CsvLog();
	const output = openSync(spool, "w");
	let count = 0;
	try {
		for (const file of files) {
			for (const uplink of uplinksOf(file)) {
				if (!repeats.add(uplink)) continue;
				writeFileSync(output, `${JSON.stringify(uplink)}\n`);
				fit?.add(uplink.hearings);
				if (++count % PROGRESS_EVERY === 0) showProgress(`Read ${count} uplinks`);
			}
		}
	} finally {
		closeSync(output);
	}
	return count;
}

function* uplinksOf(file: string): Generator<Uplink> {
	let where = "";
	let hasUplink = false;
	try {
		for (const { line, event } of eventsIn(fromCaller(file))) {
			where = `, line ${line}`;
			const uplink = readUplink(event);
			where = "";
			hasUplink ||= uplink !== undefined;
			if (uplink) yield uplink;
		}
		if (!hasUplink) throw new Error("it holds no uplink of The Things Stack or ChirpStack");
	} catch (error) {
		throw new Error(`${file}${where}: ${(error as Error).message}`);
	}
}

function* features(spool: string, total: number, log: CsvLog, model: Model): Generator<object> {
	for (const { line, event } of eventsIn(spool)) {
		log.add(event as Uplink);
		yield featureOf(event as Uplink, model);
		if (line % PROGRESS_EVERY === 0) showProgress(`Located ${line} of ${total} uplinks`);
	}
}

/** On a terminal that is not showing the GeoJSON itself. */
function showProgress(text: string): void {
	if (process.stderr.isTTY && !process.stdout.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
