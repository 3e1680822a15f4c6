import { el, facts, update } from "../../../assets/dom";
import { type Card, post } from "./api";

export interface DeviceInfo {
	readonly board: string;
	readonly devEui: string;
	readonly joinEui: string;
	readonly appKey: string;
	readonly joined: boolean;
	readonly uplinks: readonly { fCnt: number; port: number | null; hex: string }[];
	readonly queued: number;
	readonly refusals: readonly string[];
}

const UPLINKS_SHOWN = 3;

export function deviceCard({ board, devEui }: DeviceInfo): Card<DeviceInfo> {
	const details = el("dl");
	const element = el(
		"section",
		{ class: "card", id: `device-${board}` },
		el("h2", {}, "Network server", el("small", {}, `device for “${board}”`)),
		details,
		...downlinkForm(devEui),
	);
	return { element, refresh: (device) => update(details, describe(device)) };
}

function describe(device: DeviceInfo): Node[] {
	const uplinks = device.uplinks
		.slice(-UPLINKS_SHOWN)
		.reverse()
		.map(({ fCnt, port, hex }) =>
			el("div", {}, `FCnt ${fCnt}, port ${port ?? "none"}: `, el("code", {}, hex)),
		);
	return facts([
		["DevEUI", el("code", {}, device.devEui)],
		["JoinEUI", el("code", {}, device.joinEui)],
		["AppKey", el("code", {}, device.appKey)],
		["State", device.joined ? "Joined" : "Not joined"],
		["Last refusal", device.refusals.at(-1)],
		["Uplinks", uplinks.length > 0 ? el("div", {}, ...uplinks) : "None yet"],
		[
			"Downlinks",
			device.queued > 0 ? `${device.queued} waiting for the next uplink` : "None waiting",
		],
	]);
}

function downlinkForm(devEui: string): HTMLElement[] {
	const payload = el("input", {
		name: "payload",
		"aria-label": "Downlink",
		placeholder: "Downlink",
		required: "",
	});
	const kind = el(
		"select",
		{ "aria-label": "Format" },
		el("option", { value: "text" }, "Text"),
		el("option", { value: "hex" }, "Hex"),
		el("option", { value: "mac" }, "MAC"),
	);
	const port = el("input", {
		name: "port",
		type: "number",
		value: "1",
		"aria-label": "Port",
		title: "Port",
	});
	const problem = el("div", { class: "error", role: "alert" });
	const form = el("form", {}, payload, kind, port, el("button", {}, "Queue"));
	form.onsubmit = async (event) => {
		event.preventDefault();
		const hex = kind.value === "text" ? toHex(payload.value) : payload.value.replace(/\s/g, "");
		const downlink = kind.value === "mac" ? { mac: hex } : { hex, port: Number(port.value) };
		try {
			await post(`/api/network/devices/${devEui}/downlink`, downlink);
			payload.value = "";
			problem.textContent = "";
		} catch (error) {
			problem.textContent = (error as Error).message;
		}
	};
	return [form, problem];
}

function toHex(text: string): string {
	return Array.from(new TextEncoder().encode(text), (byte) =>
		byte.toString(16).padStart(2, "0"),
	).join("");
}
