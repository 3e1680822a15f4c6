import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { parseArgs } from "node:util";
import { numberFlag } from "../flags";
import { fromCaller } from "../paths";
import { locateFiles } from "./batch";
import { CsvLog } from "./csv-log";
import { DEFAULT_MODEL, type Model } from "./estimate";
import { HIGHEST_REFERENCE, LOWEST_REFERENCE } from "./reference-fit";
import { createWebhook } from "./webhook";

const USAGE = `Usage: signalbox locate [options] FILE...   prints GeoJSON
       signalbox locate [options] --listen PORT
  --csv FILE       add a row for each gateway to this log
  --host ADDRESS   where to listen (default 127.0.0.1); any other needs LOCATOR_TOKEN to be set
  --reference=DBM  the signal at 1 km (default ${DEFAULT_MODEL.reference}), or "fit" to find it from the files
  --exponent N     of the path loss (default ${DEFAULT_MODEL.exponent})
  --sigma DB       of the shadowing (default ${DEFAULT_MODEL.sigma})`;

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
	const fits = values.reference === "fit";
	if (fits && files.length === 0)
		throw new Error(
			"--reference=fit needs files: fit it on saved events, and give the webhook that number",
		);
	const model = {
		reference: fits
			? DEFAULT_MODEL.reference
			: parameter("reference", LOWEST_REFERENCE, HIGHEST_REFERENCE),
		exponent: parameter("exponent", 1.5, 6),
		sigma: parameter("sigma", 1, 20),
	};
	const log = new CsvLog(values.csv && fromCaller(values.csv));

	if (values.listen === undefined) return locateFiles(files, log, model, fits);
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
