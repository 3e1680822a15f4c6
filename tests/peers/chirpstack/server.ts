// A real ChirpStack with a new database, and the programs that it needs around it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually } from "../../helpers/live";
import { startMosquitto } from "../../helpers/mosquitto";
import { connect, message, types } from "./api";
import {
	API_ADDRESS,
	bridgeConfiguration,
	REGIONS,
	redisSocket,
	serverConfiguration,
} from "./configuration";

export async function startChirpStack(t) {
	const { client, settings: broker } = await startMosquitto(t);
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const launch = launcher(t, folder);

	launch("redis", "redis-server", ["--port", "0", "--unixsocket", redisSocket(folder)]);
	await eventually(() => existsSync(redisSocket(folder)));
	for (const region of Object.keys(REGIONS)) {
		const file = join(folder, `${region}.toml`);
		writeFileSync(file, bridgeConfiguration(region, broker));
		launch(`bridge-${region}`, "chirpstack-gateway-bridge", ["--config", file]);
	}
	// ChirpStack reads every TOML file in its folder.
	const ownFolder = join(folder, "chirpstack");
	mkdirSync(ownFolder);
	writeFileSync(join(ownFolder, "chirpstack.toml"), serverConfiguration(folder, broker));
	const ask = (...words) =>
		execFileSync("chirpstack", ["--config", ownFolder, ...words], { encoding: "utf8" });
	const [, token] = /^token: (\S+)/m.exec(ask("create-api-key", "--name", "test"));
	launch("chirpstack", "chirpstack", ["--config", ownFolder]);

	const call = connect(t, API_ADDRESS, token);
	await eventually(() => call("Tenant.list", { limit: 1 }).catch(() => undefined));
	const tenant = message(types.Tenant, { name: "Signalbox", canHaveGateways: true });
	const { id: tenantId } = await call("Tenant.create", { tenant });
	const application = message(types.Application, { name: "Boards", tenantId });
	const { id: applicationId } = await call("Application.create", { application });

	const events = [];
	client.on("message", (topic, payload) => {
		const [, devEui, kind] = /^application\/.+\/device\/(.+)\/event\/(.+)$/.exec(topic) ?? [];
		if (devEui) events.push({ devEui, kind, ...JSON.parse(String(payload)) });
	});
	return { version: ask("--version").trim(), call, tenantId, applicationId, events };
}

/** What it launches ends with the test. The logs are kept if PEER_LOGS names a folder. */
function launcher(t, folder) {
	const logs = process.env.PEER_LOGS ?? folder;
	const running = [];
	mkdirSync(logs, { recursive: true });
	t.after(async () => {
		for (const { child } of running) child.kill();
		await Promise.all(running.map(({ ended }) => ended));
		rmSync(folder, { recursive: true });
	});
	return (name, program, options) => {
		const log = openSync(join(logs, `${name}.log`), "w");
		const env = { ...process.env, NO_COLOR: "1" };
		const child = spawn(program, options, { cwd: folder, env, stdio: ["ignore", log, log] });
		running.push({ child, ended: once(child, "exit") });
	};
}
