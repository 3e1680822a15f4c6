// The uplink events of The Things Stack 3 and ChirpStack 4.

export interface Place {
	readonly latitude: number;
	readonly longitude: number;
}

export interface Hearing {
	readonly gateway: string;
	readonly rssi: number;
	readonly snr: number | undefined;
	readonly place: Place | undefined;
}

export interface Uplink {
	readonly device: string;
	readonly devEui: string;
	readonly time: string;
	readonly fCnt: number;
	/** One for each gateway. */
	readonly hearings: readonly Hearing[];
}

const MAX_GATEWAYS = 100;

function at(value: unknown, path: string): unknown {
	return path.split(".").reduce((part, name) => (part as Record<string, unknown>)?.[name], value);
}

function textAt(value: unknown, ...paths: string[]): string {
	return paths.map((path) => at(value, path)).find((text) => typeof text === "string") ?? "";
}

function numberAt(value: unknown, ...paths: string[]): number | undefined {
	const found = paths
		.map((path) => at(value, path))
		.find((any) => any !== undefined && any !== null);
	const number = typeof found === "string" && found.trim() !== "" ? Number(found) : found;
	if (found === undefined || Number.isFinite(number)) return number as number | undefined;
	throw new Error(`${paths[0]} is ${JSON.stringify(found)}, which is not a number`);
}

/** Undefined for another kind of event, such as a join. Throws if it is an uplink that cannot be read. */
export function readUplink(wrapped: unknown): Uplink | undefined {
	// The storage integration and the console's export each wrap the event.
	const inner = [at(wrapped, "result"), at(wrapped, "data")].find(
		(part) => typeof part === "object",
	);
	const event = inner ?? wrapped;
	const list = at(event, "uplink_message.rx_metadata") ?? at(event, "rxInfo");
	if (!Array.isArray(list)) return undefined;
	if (list.length > MAX_GATEWAYS) throw new Error(`an uplink may have ${MAX_GATEWAYS} gateways`);
	const devEui = textAt(event, "end_device_ids.dev_eui", "deviceInfo.devEui").toLowerCase();
	const device = textAt(event, "end_device_ids.device_id", "deviceInfo.deviceName") || devEui;
	if (device === "") throw new Error("the uplink names no device");
	const strongestFirst = list.flatMap(readHearing).sort((a, b) => b.rssi - a.rssi);
	return {
		device,
		devEui,
		time: textAt(event, "uplink_message.received_at", "received_at", "time"),
		// Both networks leave out a number that is 0.
		fCnt: numberAt(event, "uplink_message.f_cnt", "fCnt") ?? 0,
		hearings: strongestFirst.filter(
			({ gateway }, index) =>
				strongestFirst.findIndex((other) => other.gateway === gateway) === index,
		),
	};
}

function readHearing(entry: unknown, index: number): Hearing[] {
	const rssi = numberAt(entry, "rssi", "channel_rssi");
	const latitude = numberAt(entry, "location.latitude") ?? 0;
	const longitude = numberAt(entry, "location.longitude") ?? 0;
	// A gateway that was never placed is at 0, 0.
	const isPlaced =
		(latitude || longitude) && Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
	const names = ["packet_broker.forwarder_gateway_id", "gateway_ids.gateway_id", "gatewayId"];
	const gateway = textAt(entry, ...names) || `unnamed ${index + 1}`;
	const place = isPlaced ? { latitude, longitude } : undefined;
	return rssi === undefined ? [] : [{ gateway, rssi, snr: numberAt(entry, "snr"), place }];
}
