// The status in words.
import type { Fact } from "../../dom";
import type { Status, Transfer } from "../status";
import { duration } from "../widgets";

const BEACON_STATES = {
	searching: "Looking for it",
	locked: "Heard",
	coasting: "Missed; the ping slots go on for two hours",
};

function describeTransfer({ state, fragments, missing, message }: Transfer): string {
	if (state === "installed") return `Installed ${message}`;
	if (state === "failed") return `Not installed: ${message}`;
	return missing > 0 ? `${fragments - missing} of ${fragments} fragments` : "Being checked";
}

function loRaWanFacts({ lorawan: link, position }: Status): Fact[] {
	if (!link) return [];
	if (link.state === "off") return [["LoRaWAN", "Not running"]];
	if (link.state !== "joined") return [["LoRaWAN", `Joining, attempt ${link.joinAttempts}`]];
	const { margin, gateways } = link.linkCheck ?? {};
	const place = position && `${position.latitude.toFixed(5)}, ${position.longitude.toFixed(5)}`;
	const groups = link.groups?.map(({ address, session }) =>
		session ? `${address} (with a session)` : address,
	);
	const heard = `Heard by ${gateways === 1 ? "one gateway" : `${gateways} gateways`}, with ${margin} dB to spare`;
	return [
		["Position", place ?? undefined],
		["Satellites", position?.satellites?.toString()],
		["HDOP", position?.hdop?.toFixed(1)],
		["LoRaWAN", `Joined as ${link.devAddr}`],
		["Link check", link.linkCheck ? heard : undefined],
		["Airtime", link.warning ?? `About ${link.airtimeADay} s a day`],
		["Beacon", link.beacon && BEACON_STATES[link.beacon.state]],
		["Multicast groups", groups?.join(", ") || undefined],
		["File by radio", link.transfer ? describeTransfer(link.transfer) : undefined],
	];
}

function peerFacts({ mesh, terminal }: Status): Fact[] {
	if (mesh) {
		return [
			mesh.known === undefined
				? ["Other boards", `${mesh.neighbours} in range, ${mesh.routes} in reach`]
				: ["Nodes heard by name", `${mesh.known}`],
			["Frequency", `${mesh.frequency / 1e6} MHz`],
			["Own address", mesh.address],
		];
	}
	if (!terminal) return [];
	const { frequency, spreadingFactor, bandwidth, range } = terminal;
	const margins = `${range?.marginHere ?? "–"} dB here, ${range?.marginThere ?? "–"} dB there`;
	return [
		["Tuned to", `${frequency / 1e6} MHz, SF${spreadingFactor}, ${bandwidth / 1000} kHz`],
		["Range test", range ? `${range.loss} % lost; margin ${margins}` : undefined],
	];
}

function sensorFacts({ direct, output }: Status): Fact[] {
	const signal = direct?.rssi === null ? "Not heard yet" : `Answers, at ${direct?.rssi} dBm`;
	return [
		["Receiver", direct && (direct.failures > 0 ? "Does not answer" : signal)],
		["Waiting", direct?.waiting ? `${direct.waiting} events` : undefined],
		["Output", output === undefined ? undefined : output ? "On" : "Off"],
	];
}

function meterFacts({ sender, receiver }: Status): Fact[] {
	if (receiver) return [["Reports", `${receiver.stored} stored since the start`]];
	if (!sender) return [];
	const { reading, step, linkStep, liveStep, queued, read, damaged } = sender;
	const line = `${sender.baud} baud${sender.inverted ? ", inverted" : ""}${sender.asked ? ", on request" : ""}`;
	return [
		[
			"Meter",
			reading ? `${reading.total ?? "–"} W, ${reading.imported / 1000} kWh` : "Not read yet",
		],
		["Samples", `One every ${step} seconds. The link could carry one every ${linkStep}.`],
		["Protocol", sender.protocol ? `${sender.protocol}, ${line}` : `Not found yet. Trying ${line}`],
		["Live power", liveStep ? `About every ${liveStep} seconds.` : "Only with each batch."],
		["Telegrams", `${read} read, ${damaged} damaged`],
		["Waiting", queued > 0 ? `${queued} batches of samples` : undefined],
	];
}

const TIME_SOURCES: Readonly<Record<string, string>> = {
	owner: "set from a browser or by hand",
	ntp: "from a time server",
	rtc: "from the clock chip",
	gps: "from GPS",
	receiver: "from the receiver",
};

function surroundingFacts({ network, battery, time }: Status): Fact[] {
	const { ssid, address, rssi, accessPoint } = network;
	const wifi: Record<string, string> = {
		off: "Not set up",
		connecting: `Connecting to ${ssid}`,
		connected: `${ssid}, as ${address}, ${rssi} dBm`,
		"not-found": `Cannot reach ${ssid}`,
		"wrong-password": `${ssid} refuses the password`,
	};
	const local = new Date(time.local ?? 0).toISOString().slice(0, 16).replace("T", " ");
	const charge = battery && `${(battery.millivolts / 1000).toFixed(2)} V, ${battery.percent} %`;
	return [
		["Wi-Fi", wifi[network.station]],
		["Access point", accessPoint ? `${accessPoint.ssid}, as ${accessPoint.address}` : undefined],
		["MQTT", network.mqtt ? "Connected" : undefined],
		[
			"Time",
			time.source
				? `${local}, ${TIME_SOURCES[time.source] ?? "from the LoRaWAN network"}`
				: "Not known yet",
		],
		["Battery", charge ?? undefined],
	];
}

function healthFacts({ model, version, uptime, lastRestart, memory }: Status): Fact[] {
	const { free, lowest } = memory.system;
	const kilobytes = (bytes: number | null): string => `${Math.floor((bytes ?? 0) / 1024)} KB`;
	return [
		["Model", model],
		["Version", version],
		["Running for", duration(uptime)],
		["Last start", lastRestart.message],
		[
			"Memory",
			free === null
				? undefined
				: `${kilobytes(free)} free, and never less than ${kilobytes(lowest)}`,
		],
	];
}

export function roleFacts(status: Status): Fact[] {
	return [loRaWanFacts, peerFacts, sensorFacts, meterFacts].flatMap((group) => group(status));
}

export function boardFacts(status: Status): Fact[] {
	return [...surroundingFacts(status), ...healthFacts(status)];
}

export function radioFacts({ radio, lorawan, mesh }: Status): Fact[] {
	const link = lorawan?.state === "joined" ? lorawan : undefined;
	return [
		["Chip", radio.chip ?? "None answers"],
		["Packets", `${radio.sent} sent and ${radio.received} received since the start`],
		["Resets", radio.resets ? `${radio.resets}` : undefined],
		["Data rate", link && `DR${link.dataRate} in ${link.region}`],
		["Frame counters", link && `${link.fCntUp} up, ${link.fCntDown} down`],
		["Last downlink", link?.rssi ? `${link.rssi} dBm, ${link.snr} dB above the noise` : undefined],
		["Mesh frames", mesh && `${mesh.relayed} passed on, ${mesh.malformed} unreadable`],
	];
}
