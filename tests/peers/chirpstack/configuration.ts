// What ChirpStack and its gateway bridge need here. All else keeps its default.
import { join } from "node:path";

export const API_ADDRESS = "127.0.0.1:8080";

const EU868_EXTRA_CHANNELS = [867.1, 867.3, 867.5, 867.7, 867.9].map(
	(megahertz) => `{ frequency = ${Math.round(megahertz * 1e6)}, data_rates = [0, 1, 2, 3, 4, 5] }`,
);

/** Each region has a bridge of its own, on this UDP port. US915 is on sub-band 2. */
export const REGIONS = {
	EU868: {
		bridgePort: 1700,
		network: `
			max_dr = 5
			rx2_frequency = 869525000
			class_b.ping_slot_dr = 3
			extra_channels = [${EU868_EXTRA_CHANNELS.join(", ")}]`,
	},
	US915: {
		bridgePort: 1701,
		network: `
			max_dr = 3
			rx2_dr = 8
			rx2_frequency = 923300000
			class_b.ping_slot_dr = 8
			enabled_uplink_channels = [8, 9, 10, 11, 12, 13, 14, 15, 65]`,
	},
};

export function redisSocket(folder) {
	return join(folder, "redis.sock");
}

export function serverConfiguration(folder, broker) {
	const login = `server = "tcp://${broker.host}:${broker.port}"\n${credentials(broker)}`;
	const regions = Object.entries(REGIONS).map(
		([name, { network }]) => `
			[[regions]]
			id = "${name}"
			common_name = "${name}"
			[regions.network]
			# With the usual second, a busy machine makes some answers too late for both windows.
			rx1_delay = 3
			${network}
			[regions.gateway.backend]
			enabled = "mqtt"
			[regions.gateway.backend.mqtt]
			topic_prefix = "${name}"
			${login}`,
	);
	return `
		sqlite.path = "sqlite://${join(folder, "chirpstack.sqlite")}"
		# With more connections, cases that write at once get "database is locked".
		sqlite.max_open_connections = 1
		redis.servers = ["unix://${redisSocket(folder)}"]
		api.bind = "${API_ADDRESS}"
		api.secret = "for-this-test"
		network.enabled_regions = ${JSON.stringify(Object.keys(REGIONS))}
		[integration]
		enabled = ["mqtt"]
		[integration.mqtt]
		${login}
		${regions.join("\n")}`;
}

export function bridgeConfiguration(region, broker) {
	const gateway = `${region}/gateway/{{ .GatewayID }}`;
	return `
		[backend.semtech_udp]
		udp_bind = "127.0.0.1:${REGIONS[region].bridgePort}"
		[integration.mqtt]
		event_topic_template = "${gateway}/event/{{ .EventType }}"
		state_topic_template = "${gateway}/state/{{ .StateType }}"
		command_topic_template = "${gateway}/command/#"
		[integration.mqtt.auth.generic]
		servers = ["tcp://${broker.host}:${broker.port}"]
		${credentials(broker)}`;
}

function credentials({ user, password }) {
	return `username = "${user}"\npassword = "${password}"`;
}
