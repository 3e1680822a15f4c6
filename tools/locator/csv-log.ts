import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import type { Uplink } from "./events";

const HEADING = "uplink,time,device,dev_eui,f_cnt,gateway,rssi,snr,latitude,longitude";
const MAX_REMEMBERED = 100_000;

/** Text that a spreadsheet would take for a formula or a number gets an apostrophe. */
function cell(value: string | number | undefined): string {
	if (typeof value !== "string") return `${value ?? ""}`;
	const line = value.replace(/\p{Cc}+/gu, " ");
	const safe = /^\s*[=+\-@]|^\d+(?:e\d+)?$/i.test(line) ? `'${line}` : line;
	return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** A row for each gateway. An uplink that comes again, as after a webhook's retry, is not added. */
export class CsvLog {
	readonly #file: string | undefined;
	/** When the newer set is full, it takes the place of the older. */
	#seen = { older: new Set<string>(), newer: new Set<string>() };
	#lead = `\ufeff${HEADING}\r\n`;

	/** Without a file, it only tells repeats. */
	constructor(file?: string) {
		const text = file && existsSync(file) ? readFileSync(file, "utf8") : "";
		this.#file = file;
		if (text === "") return;
		if (!text.replace("\ufeff", "").startsWith(HEADING)) {
			throw new Error(
				`${file} is not this tool's log, or was saved in another form: name a new file`,
			);
		}
		this.#lead = text.endsWith("\n") ? "" : "\r\n";
		for (const [id] of text.matchAll(/^u[\da-f]{16}/gm)) this.#remember(id);
	}

	/** Returns whether the uplink was new. */
	add({ device, devEui, time, fCnt, hearings }: Uplink): boolean {
		const digest = createHash("sha256").update(JSON.stringify([device, devEui, time, fCnt]));
		const id = `u${digest.digest("hex").slice(0, 16)}`;
		if (this.#seen.newer.has(id) || this.#seen.older.has(id)) return false;
		const rows = hearings.map(({ gateway, rssi, snr, place }) => {
			const values = [
				id,
				time,
				device,
				devEui,
				fCnt,
				gateway,
				rssi,
				snr,
				place?.latitude,
				place?.longitude,
			];
			return `${values.map(cell).join()}\r\n`;
		});
		if (this.#file) appendFileSync(this.#file, this.#lead + rows.join(""));
		this.#lead = "";
		this.#remember(id);
		return true;
	}

	#remember(id: string): void {
		const { newer } = this.#seen;
		if (newer.add(id).size === MAX_REMEMBERED) this.#seen = { older: newer, newer: new Set() };
	}
}
