import { el, type Fact, facts, update } from "../dom";
import { api } from "./api";

interface Status {
	readonly name: string;
	readonly model: string;
	readonly uptime: number;
	readonly faults: readonly { part: string; message: string }[];
	readonly radio: { chip: string | null };
	readonly battery: { millivolts: number; percent: number } | null;
	readonly network: {
		station: string;
		ssid: string;
		address: string | null;
		accessPoint: { ssid: string; address: string } | null;
	};
	readonly lorawan?: {
		state: string;
		region: string;
		obstacle?: string;
		joinAttempts: number;
		devAddr: string;
		spreadingFactor: number;
		fCntUp: number;
		fCntDown: number;
		rssi?: number | null;
		snr?: number | null;
	};
}

interface LogEntry {
	readonly time: number;
	readonly text: string;
}

const faultCard = el("section", { class: "card fault", role: "alert", hidden: "" });
const factList = el("dl");
const logList = el("ol", { class: "log" });

export const statusCards = [
	faultCard,
	el("section", { class: "card", id: "status" }, el("h2", {}, "Status"), factList),
];
export const logCard = el("section", { class: "card" }, el("h2", {}, "Log"), logList);

export async function refreshStatus(): Promise<void> {
	const status = await api<Status>("GET", "/api/status");
	const messages = await api<{ text: string }[]>("GET", "/api/messages");
	const log = await api<LogEntry[]>("GET", "/api/log");

	(document.getElementById("name") as HTMLElement).textContent = status.name;
	showFaults(status.faults.map(({ part, message }) => `${part}: ${message}`));
	update(factList, facts([...linkFacts(status), ...boardFacts(status, messages.at(-1)?.text)]));
	update(
		logList,
		log.reverse().map(({ time, text }) => el("li", {}, `${duration(time)} ${text}`)),
	);
}

export function showFaults(faults: readonly string[]): void {
	faultCard.hidden = faults.length === 0;
	update(
		faultCard,
		faults.map((text) => el("div", { class: "error" }, text)),
	);
}

function linkFacts({ lorawan: link }: Status): Fact[] {
	if (!link) return [];
	if (link.state === "off") return [["LoRaWAN", `Not running. ${link.obstacle}.`]];
	if (link.state !== "joined") return [["LoRaWAN", `Joining, attempt ${link.joinAttempts}`]];
	return [
		["LoRaWAN", `Joined as ${link.devAddr}, ${link.region}, SF${link.spreadingFactor}`],
		["Counters", `${link.fCntUp} up, ${link.fCntDown} down`],
		["Signal", link.rssi === null ? undefined : `${link.rssi} dBm, SNR ${link.snr} dB`],
	];
}

function boardFacts({ network, battery, model, radio, uptime }: Status, message?: string): Fact[] {
	const wifi: Record<string, string> = {
		off: "Not set up",
		connecting: `Connecting to ${network.ssid}`,
		connected: `${network.ssid}, as ${network.address}`,
		"not-found": `Cannot reach ${network.ssid}`,
		"wrong-password": `${network.ssid} refuses the password`,
	};
	const { accessPoint } = network;
	return [
		["Message", message],
		["Wi-Fi", wifi[network.station]],
		["Access point", accessPoint ? `${accessPoint.ssid}, as ${accessPoint.address}` : undefined],
		[
			"Battery",
			battery ? `${(battery.millivolts / 1000).toFixed(2)} V, ${battery.percent} %` : undefined,
		],
		["Board", `${model}, ${radio.chip ?? "no radio"}`],
		["Uptime", duration(uptime)],
	];
}

function duration(ms: number): string {
	const days = Math.floor(ms / 86_400_000);
	return `${days > 0 ? `${days} d ` : ""}${new Date(ms).toISOString().slice(11, 19)}`;
}
