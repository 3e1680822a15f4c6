import { el, facts, update } from "../../dom";
import { api, request } from "../api";
import { chart } from "../chart";
import { mirror } from "../live";
import { combine, onChange, type View } from "../status";
import { button, card, duration, Outcome, row, save, scroller, table } from "../widgets";
import { allFacts } from "./facts";
import { nodesCard } from "./nodes";
import { askingCard } from "./pairing";
import { readingsCard } from "./readings";

interface Packet {
	readonly time: number;
	readonly sent: boolean;
	readonly frequency: number;
	readonly sf: number;
	readonly length: number;
	readonly rssi: number | null;
	readonly snr: number | null;
	readonly hex: string;
}

interface BandUse {
	readonly low: number;
	readonly high: number;
	readonly dutyCycle: number;
	readonly used: number;
	readonly minutes: readonly number[];
}

function linkCharts(packets: readonly Packet[]): Element[] {
	const heard = packets.filter(({ sent }) => !sent);
	const plot = (label: string, key: "rssi" | "snr"): Element =>
		chart({
			label,
			marks: heard.map((packet, x) => ({ x, low: packet[key] ?? 0, high: packet[key] ?? 0 })),
			from: [-0.5, "older"],
			to: [heard.length - 0.5, "latest packet"],
		});
	return [plot("Signal in dBm", "rssi"), plot("Signal over noise in dB", "snr")];
}

function airtimeChart({ low, high, dutyCycle, used, minutes }: BandUse): Element {
	const limit = dutyCycle < 1 ? ` of ${Math.round(3600 * dutyCycle)} s` : "";
	return chart({
		label: `${low / 1e6}–${high / 1e6} MHz: ${(used / 1000).toFixed(1)} s${limit} used; ms in each minute`,
		marks: minutes.flatMap((ms, x) => (ms > 0 ? [{ x, low: 0, high: ms }] : [])),
		from: [0, "an hour ago"],
		to: [minutes.length, "now"],
		step: 0.8,
	});
}

function packetTable(packets: readonly Packet[]): HTMLElement {
	const rows = packets.map(({ time, sent, frequency, sf, length, rssi, hex }) => [
		duration(time),
		sent ? "sent" : `${rssi} dBm`,
		`${(frequency / 1e6).toFixed(3)} ${sf ? `SF${sf}` : "FSK"}`,
		el("code", {}, hex.length < 2 * length ? `${hex}… (${length})` : hex),
	]);
	return table(["Uptime", "Signal", "MHz", "Bytes"], rows.reverse());
}

function loRaWanActions(): HTMLElement {
	const outcome = new Outcome();
	const post = (path: string, said: string) => () =>
		outcome.of(() => api("POST", `/api/lorawan/${path}`).then(() => said));
	const download = async (): Promise<void> =>
		save("signalbox-decoder.js", (await request("GET", "/api/decoder.js")).text);
	return row(
		button("Check the link", post("check", "Asked with the next uplink.")),
		button("Join again", post("join", "Joining.")),
		button("Payload formatter", () => outcome.of(download)),
		outcome.element,
	);
}

export function overview(): View {
	return combine(readingsCard(), nodesCard(false), askingCard(), boardCards());
}

function boardCards(): View {
	const [list, quality, airtime] = [el("dl"), el("div"), el("div")];
	const packetLog = scroller("Latest packets");
	const actions = loRaWanActions();
	const refresh = onChange(async () => {
		const packets = await api<Packet[]>("GET", "/api/packets");
		const bands = await api<BandUse[]>("GET", "/api/airtime");
		const nothing = el("p", { class: "empty" }, "Nothing was sent in the last hour.");
		const inUse = bands.filter(({ used }) => used > 0);
		update(quality, linkCharts(packets));
		update(airtime, inUse.length > 0 ? inUse.map(airtimeChart) : [nothing]);
		update(packetLog, [packetTable(packets)]);
	});
	return {
		cards: [
			card("Status", mirror, list, actions),
			card("Link quality", quality),
			card("Airtime", airtime),
			card("Packets", packetLog),
		],
		onStatus(status) {
			const { radio, uptime, lorawan } = status;
			update(list, facts(allFacts(status)));
			actions.hidden = !lorawan;
			refresh(`${radio.sent} ${radio.received} ${Math.floor(uptime / 60_000)}`);
		},
	};
}
