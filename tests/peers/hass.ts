// A real Home Assistant with a new configuration, set up through its API as its own page would.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually } from "../helpers/live";

const ADDRESS = "http://127.0.0.1:8123";
const CONFIGURATION = "http:\n  server_host: 127.0.0.1\nmqtt:\n";
const OWNER = { name: "Owner", username: "owner", password: "for-this-test", language: "en" };

export async function startHomeAssistant(t, { host, port, user, password }) {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	let [child, token] = [undefined, ""];
	const launch = () => {
		child = spawn("hass", ["--skip-pip", "--config", folder], { stdio: "ignore" });
	};
	const stop = () => child.kill() && once(child, "exit");

	async function call(path, body?) {
		const isForm = body instanceof URLSearchParams;
		const response = await fetch(ADDRESS + path, {
			method: body ? "POST" : "GET",
			headers: token ? { Authorization: `Bearer ${token}` } : {},
			body: isForm ? body : JSON.stringify(body),
		});
		if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
		return response.json();
	}
	const hasStarted = () =>
		eventually(
			async () => (await call("/api/config").catch(() => ({}))).state === "RUNNING",
			120_000,
		);

	writeFileSync(join(folder, "configuration.yaml"), CONFIGURATION);
	launch();
	t.after(async () => {
		await stop();
		rmSync(folder, { recursive: true });
	});
	const client_id = `${ADDRESS}/`;
	await eventually(() => call("/api/onboarding").catch(() => undefined), 120_000);
	const { auth_code: code } = await call("/api/onboarding/users", { ...OWNER, client_id });
	const grant = new URLSearchParams({ grant_type: "authorization_code", code, client_id });
	token = (await call("/auth/token", grant)).access_token;
	await hasStarted();
	const flows = "/api/config/config_entries/flow";
	const { flow_id } = await call(flows, { handler: "mqtt" });
	await call(`${flows}/${flow_id}`, { broker: host, port, username: user, password });

	return {
		version: (await call("/api/config")).version,
		/** Each entity's state, with its unit, by the name that people see. */
		async states() {
			const entries = (await call("/api/states")).map(({ state, attributes }) => [
				attributes.friendly_name,
				`${state} ${attributes.unit_of_measurement ?? ""}`.trim(),
			]);
			return Object.fromEntries(entries);
		},
		act: (service, entity_id, more = {}) =>
			call(`/api/services/${service}`, { entity_id, ...more }),
		/** Resolves when it says that it is running again. */
		async restart() {
			await stop();
			launch();
			await hasStarted();
		},
		/** What it has logged against anything that came over MQTT. */
		complaints: () =>
			readFileSync(join(folder, "home-assistant.log"), "utf8")
				.split("\n")
				.filter((line) =>
					/(WARNING|ERROR).*\[homeassistant\.(components\.(mqtt|sensor)|helpers\.template)/.test(
						line,
					),
				),
	};
}
