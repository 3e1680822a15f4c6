import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { parseArgs } from "node:util";
import { numberFlag } from "../flags";
import { fromCaller } from "../paths";
import { CsvLog } from "./csv-log";
import { DEFAULT_MODEL, type Model } from "./estimate";
import { readUplink, type Uplink } from "./events";
import { collection, featureOf } from "./geojson";
import { eventsIn } from "./read-file";
import { createWebhook } from "./webhook";

const USAGE = `Usage: signalbox locate [options] FILE...   prints GeoJSON
       signalbox locate [options] --listen PORT
  --csv FILE       add a row for each gateway to this log
  --host ADDRESS   where to listen (default 127.0.0.1); any other needs LOCATOR_TOKEN to be set
  --reference=DBM  the signal at 1 km (default ${DEFAULT_MODEL.reference})
  --exponent N     of the path loss (default ${DEFAULT_MODEL.exponent})
  --sigma DB       of the shadowing (default ${DEFAULT_MODEL.sigma})`;

function uplinksOf(file: string): Uplink[] {
	const uplinks: Uplink[] = [];
	let where = "";
	try {
		for (const { line, event } of eventsIn(readFileSync(fromCaller(file)))) {
			where = `, line ${line}`;
			const uplink = readUplink(event);
			if (uplink) uplinks.push(uplink);
			where = "";
		}
		if (uplinks.length === 0)
			throw new Error("it holds no uplink of The Things Stack or ChirpStack");
	} catch (error) {
		throw new Error(`${file}${where}: ${(error as Error).message}`);
	}
	return uplinks;
}

async function main(): Promise<void> {
	const text = { type: "string" } as const;
	const help = { type: "boolean", short: "h" } as const;
	const options = {
		csv: text,
		listen: text,
		host: text,
		reference: text,
		exponent: text,
		sigma: text,
		help,
	};
	const { values, positionals: files } = parseArgs({ options, allowPositionals: true });
	if (values.help) return console.log(USAGE);
	if (files.length > 0 === (values.listen !== undefined))
		throw new Error("name files or --listen PORT; see --help");
	const parameter = (name: keyof Model, min: number, max: number): number =>
		numberFlag(name, values[name] ?? `${DEFAULT_MODEL[name]}`, min, max, false);
	const model = {
		reference: parameter("reference", -150, -40),
		exponent: parameter("exponent", 1.5, 6),
		sigma: parameter("sigma", 1, 20),
	};
	const log = new CsvLog(values.csv && fromCaller(values.csv));

	if (values.listen === undefined) {
		const repeats = new CsvLog();
		const uplinks = files.flatMap(uplinksOf).filter((uplink) => repeats.add(uplink));
		for (const uplink of uplinks) log.add(uplink);
		return console.log(collection(uplinks.map((uplink) => featureOf(uplink, model))));
	}
	const { host = "127.0.0.1" } = values;
	const token = process.env.LOCATOR_TOKEN;
	if (host !== "127.0.0.1" && !token)
		throw new Error("set LOCATOR_TOKEN before listening beyond 127.0.0.1");
	const server = createWebhook(log, model, token).listen(
		numberFlag("listen", values.listen, 0, 65_535),
		host,
	);
	await once(server, "listening");
	console.log(`Webhook: http://${host}:${(server.address() as AddressInfo).port}`);
}

main().catch((error: Error) => {
	console.error(`signalbox: ${error.message.split("\n")[0]}`);
	process.exit(1);
});
