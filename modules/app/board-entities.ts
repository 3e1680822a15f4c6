import { boardDevice } from "signalbox/links/home/board-device";
import { entityOf, healthConfig, stateFrom } from "signalbox/links/home/entity";
import { MAX_INCOMING_BYTES } from "signalbox/net/mqtt";
import type { Entity } from "signalbox/roles/role";
import { firmwareVersion } from "signalbox/system/build";
import { freezeGenerators } from "signalbox/system/generators";
import type { Core } from "./core";

/** What Home Assistant shows of a board in any role. */
export function* boardEntities(app: Core): Generator<Entity> {
	const { base } = app.mqtt;
	const device = { ...boardDevice(app), version: firmwareVersion() };
	const health = (key: string, name: string, deviceClass: string, unit: string): Entity =>
		entityOf(device, "sensor", key, {
			...healthConfig(name, deviceClass, unit),
			...stateFrom(`${base}/health`, key),
		});
	if (app.battery.read()) yield health("battery", "Battery", "battery", "%");
	yield health("wifi_rssi", "Wi-Fi signal", "signal_strength", "dBm");
	yield health("lora_rssi", "LoRa signal", "signal_strength", "dBm");
	yield entityOf(device, "text", "display", {
		name: "Display",
		state_topic: `${base}/display`,
		value_template: "{{ value_json.text }}",
		command_topic: `${base}/display/set`,
		max: MAX_INCOMING_BYTES,
	});
}

freezeGenerators(boardEntities);
