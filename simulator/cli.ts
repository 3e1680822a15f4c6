import { spawn } from "node:child_process";
import { parseArgs } from "node:util";
import { numberFlag } from "../tools/flags";
import { fromCaller } from "../tools/paths";
import { WIRINGS } from "./chips/wiring";
import { SCENARIOS } from "./scenarios";
import { type SimulationOptions, startSimulation } from "./simulation";

const GATEWAY_EUI = "025349474e414c01";

const USAGE = `Usage: npm start -- [options], or signalbox [options]; for the locator, signalbox locate --help
  --scenario NAME  ${Object.keys(SCENARIOS).join(", ")} (default lorawan)
  --board NAME     ${Object.keys(WIRINGS).join(", ")} (default heltec-v2)
  --port N         the workbench's port on 127.0.0.1 (default 8080; 0 picks one)
  --air-port N     where the SDK's simulator joins (default 8079)
  --data DIR       keep the boards' flash in this folder
  --mqtt-port N    of the meter scenario's broker (default 0, which picks one)
  --gateway HOST:PORT  forward to a real network server, by Semtech UDP
  --gateway-eui EUI    the gateway's (default ${GATEWAY_EUI})
  --speed N        multiply time by N (default 1)
  --seed N         seed for everything random (default 1)
  --no-open        do not open a browser`;

function gatewayFlags(server: string, eui: string): SimulationOptions["gateway"] {
	const [, host, port] = /^([\w.-]+):(\w+)$/.exec(server) ?? [];
	if (!host)
		throw new Error(`--gateway must be HOST:PORT, such as localhost:1700, not "${server}"`);
	if (!/^[\da-f]{16}$/i.test(eui)) throw new Error("--gateway-eui must be 16 hex digits");
	return { host, port: numberFlag("gateway's port", port, 1, 65_535), eui };
}

function openBrowser(url: string): void {
	const openers: Record<string, string> = { darwin: "open", win32: "explorer" };
	const command = openers[process.platform] ?? "xdg-open";
	// Where there is no browser, the printed address has to do.
	spawn(command, [url], { stdio: "ignore", detached: true })
		.on("error", () => {})
		.unref();
}

async function main(): Promise<void> {
	const { values } = parseArgs({
		options: {
			scenario: { type: "string", default: "lorawan" },
			board: { type: "string" },
			port: { type: "string", default: "8080" },
			"air-port": { type: "string", default: "8079" },
			"mqtt-port": { type: "string", default: "0" },
			gateway: { type: "string" },
			"gateway-eui": { type: "string", default: GATEWAY_EUI },
			data: { type: "string" },
			speed: { type: "string", default: "1" },
			seed: { type: "string", default: "1" },
			"no-open": { type: "boolean" },
			help: { type: "boolean", short: "h" },
		},
	});
	if (values.help) {
		console.log(USAGE);
		return;
	}
	const { url, bench } = await startSimulation({
		scenario: values.scenario,
		board: values.board,
		port: numberFlag("port", values.port, 0, 65_535),
		airPort: numberFlag("air-port", values["air-port"], 0, 65_535),
		mqttPort: numberFlag("mqtt-port", values["mqtt-port"], 0, 65_535),
		gateway:
			values.gateway === undefined
				? undefined
				: gatewayFlags(values.gateway, values["gateway-eui"]),
		data: values.data && fromCaller(values.data),
		speed: numberFlag("speed", values.speed, 0.01, 100_000, false),
		seed: numberFlag("seed", values.seed, 0, Number.MAX_SAFE_INTEGER),
		onProblem: (error) => console.error(error),
		onNotice: (text) => console.log(text),
	});
	console.log(`Workbench: ${url}`);
	for (const entry of bench.boards) {
		console.log(`  board "${entry.board.id}": ${entry.url}, password ${entry.board.password}`);
	}
	if (bench.broker) console.log(`  MQTT broker: ${bench.broker.url}`);
	if (values.gateway)
		console.log(`  gateway ${values["gateway-eui"]} forwards to ${values.gateway}`);
	if (process.stdout.isTTY && !values["no-open"]) openBrowser(url);
}

main().catch((error: Error) => {
	console.error(`signalbox: ${error.message.split("\n")[0]}`);
	process.exit(1);
});
