// The status in words.
import type { Fact } from "../../dom";
import type { Status } from "../status";
import { duration } from "../widgets";

function loRaWanFacts({ lorawan: link, position }: Status): Fact[] {
	if (!link) return [];
	if (link.state === "off") return [["LoRaWAN", "Not running"]];
	if (link.state !== "joined") return [["LoRaWAN", `Joining, attempt ${link.joinAttempts}`]];
	const { margin, gateways } = link.linkCheck ?? {};
	const place = position && `${position.latitude.toFixed(5)}, ${position.longitude.toFixed(5)}`;
	return [
		["LoRaWAN", `Joined as ${link.devAddr}, ${link.region}, DR${link.dataRate}`],
		["Counters", `${link.fCntUp} up, ${link.fCntDown} down`],
		["Signal", link.rssi === null ? undefined : `${link.rssi} dBm, SNR ${link.snr} dB`],
		["Link check", link.linkCheck ? `${margin} dB to spare; gateways: ${gateways}` : undefined],
		["GPS", place ?? undefined],
	];
}

function peerFacts({ mesh, terminal }: Status): Fact[] {
	if (mesh) {
		return [
			["Address", mesh.address],
			["Mesh", `${mesh.neighbours} in range, ${mesh.routes} in reach`],
			["Frames", `${mesh.relayed} relayed, ${mesh.malformed} malformed`],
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
	const signal = direct?.rssi === null ? "Not heard yet" : `${direct?.rssi} dBm`;
	return [
		["Receiver", direct && (direct.failures > 0 ? "Does not answer" : signal)],
		["Waiting", direct?.waiting ? `${direct.waiting} events` : undefined],
		["Output", output === undefined ? undefined : output ? "On" : "Off"],
	];
}

function meterFacts({ sender, receiver }: Status): Fact[] {
	if (receiver) return [["Reports", `${receiver.stored} stored since the start`]];
	if (!sender) return [];
	const { id, reading, step, linkStep, queued, read, damaged } = sender;
	return [
		["Sender", id],
		[
			"Meter",
			reading ? `${reading.total ?? "–"} W, ${reading.imported / 1000} kWh` : "Not read yet",
		],
		["Resolution", `A sample every ${step} s; the link can carry one every ${linkStep} s`],
		["Telegrams", `${read} read, ${damaged} damaged`],
		["Waiting", `${queued} batches`],
	];
}

function boardFacts({ network, battery, model, radio, time }: Status): Fact[] {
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
		["Time", time.source ? `${local}, from ${time.source}` : "Not known yet"],
		["Battery", charge ?? undefined],
		["Board", `${model}, ${radio.chip ?? "no radio"}`],
		["Radio resets", radio.resets ? `${radio.resets}` : undefined],
	];
}

function healthFacts({ uptime, lastRestart, memory }: Status): Fact[] {
	const { free, lowest } = memory.system;
	const kilobytes = (bytes: number | null): string => `${Math.floor((bytes ?? 0) / 1024)} KB`;
	return [
		["Uptime", duration(uptime)],
		["Last start", lastRestart.message],
		[
			"Memory",
			free === null ? undefined : `${kilobytes(free)} free, ${kilobytes(lowest)} at least`,
		],
	];
}

export function allFacts(status: Status): Fact[] {
	const groups = [loRaWanFacts, peerFacts, sensorFacts, meterFacts, boardFacts, healthFacts];
	return [["Role", status.role], ...groups.flatMap((group) => group(status))];
}
