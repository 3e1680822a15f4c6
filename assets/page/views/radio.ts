// The Status view's details of the radio, which are folded away until they are wanted.
import { el, facts, update } from "../../dom";
import { api } from "../api";
import { Chart } from "../chart";
import { usesRadio } from "../schema";
import { onChange, type Status, type View } from "../status";
import { duration, scroller, table } from "../widgets";
import { radioFacts } from "./facts";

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

function describeUse({ low, high, dutyCycle, used }: BandUse): string {
	const limit =
		dutyCycle < 1 ? ` The rules allow ${Math.round(3600 * dutyCycle)} seconds an hour there.` : "";
	return `In the last hour, the board has transmitted for ${(used / 1000).toFixed(1)} seconds between ${low / 1e6} and ${high / 1e6} MHz.${limit}`;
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

export function radioDetails(): View {
	const [list, use, packetLog] = [el("dl"), el("div"), scroller("Latest packets")];
	const [strength, noise, airtime] = [new Chart(), new Chart(), new Chart()];
	const element = el(
		"details",
		{ class: "card wide" },
		el("summary", {}, el("h2", {}, "Radio details")),
		...[list, strength.element, noise.element, use, airtime.element, packetLog],
	);
	let status: Status | undefined;

	function showSignals(packets: readonly Packet[], now: number): void {
		const heard = packets.filter(({ sent }) => !sent);
		const times = heard.map(({ time }) => now + (time - (status?.uptime ?? 0)) / 1000);
		const common = { times, from: (times[0] ?? now) - 60, to: now + 60, style: "dots" } as const;
		strength.show({
			...common,
			label: "Strength of each packet received, in dBm",
			unit: "dBm",
			values: heard.map(({ rssi }) => rssi),
		});
		noise.show({
			...common,
			label: "How far each was above the noise, in dB",
			unit: "dB",
			values: heard.map(({ snr }) => snr),
		});
	}

	function showAirtime(bands: readonly BandUse[], now: number): void {
		const values = (bands[0]?.minutes ?? []).map((_, minute) =>
			bands.reduce((sum, { minutes }) => sum + minutes[minute], 0),
		);
		const times = values.map((_, minute) => now - 60 * (values.length - 1 - minute));
		const label = "Milliseconds spent transmitting, minute by minute";
		update(
			use,
			bands.map((band) => el("p", {}, describeUse(band))),
		);
		airtime.show({
			label,
			unit: "ms",
			times,
			values,
			from: now - 3660,
			to: now + 60,
			style: "bars",
		});
	}

	const load = onChange(async () => {
		const packets = await api<Packet[]>("GET", "/api/packets");
		const bands = await api<BandUse[]>("GET", "/api/airtime");
		showSignals(packets, Date.now() / 1000);
		showAirtime(
			bands.filter(({ used }) => used > 0),
			Date.now() / 1000,
		);
		update(packetLog, [packetTable(packets)]);
	});

	function refresh(): void {
		if (!status || !element.open) return;
		update(list, facts(radioFacts(status)));
		load(`${status.radio.sent} ${status.radio.received} ${Math.floor(status.uptime / 60_000)}`);
	}

	element.ontoggle = refresh;
	return {
		cards: usesRadio() ? [element] : [],
		onStatus(latest) {
			status = latest;
			refresh();
		},
	};
}
