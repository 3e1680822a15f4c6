import { LORAWAN_USES, LoRaWanLink } from "signalbox/links/lorawan/link";
import { ON_LORAWAN } from "signalbox/links/lorawan/role";
import { LORAWAN_SETTINGS, UPLINK_SETTINGS } from "signalbox/links/lorawan/settings";
import { declareRole } from "signalbox/roles/common/declare";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { findSensor } from "signalbox/sensors/sensor-list";
import { SENSOR_USES, SensorReporter } from "./reporter";
import { SENSOR_SETTINGS } from "./settings";

declareRole({
	...ON_LORAWAN,
	name: "sensor",
	title: "LoRaWAN sensor",
	summary: "Reports its battery and a sensor to a LoRaWAN network, as Cayenne LPP.",
	settings: [LORAWAN_SETTINGS, UPLINK_SETTINGS, SENSOR_SETTINGS, POWER_SETTINGS],
	uses: [...LORAWAN_USES, ...SENSOR_USES],
	switches: (read) =>
		findSensor(read(SENSOR_SETTINGS)["sensor.kind"])?.isSwitch
			? [{ pin: "pins.sensor", by: "sensor.kind" }]
			: [],
	start: (services, radio) => new LoRaWanLink(services, radio, new SensorReporter(services)),
});
