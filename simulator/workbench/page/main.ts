import { el, update } from "../../../assets/dom";
import { cardList, get } from "./api";
import { type BoardInfo, boardCard } from "./board-card";
import { type DeviceInfo, deviceCard } from "./device-card";

import { type BrokerInfo, brokerCard, type LinkInfo, linksCard } from "./link-card";

interface Frame {
	readonly time: number;
	readonly from: string;
	readonly frequency: number;
	readonly sf: number;
	readonly bandwidth: number;
	readonly syncWord: number;
	readonly hex: string;
}

const REFRESH_MS = 500;
const FRAMES_SHOWN = 20;
const LORAWAN_SYNC_WORD = 0x34;
const LORAWAN_KINDS = [
	"Join request",
	"Join accept",
	"Uplink",
	"Downlink",
	"Confirmed uplink",
	"Confirmed downlink",
	"Rejoin request",
	"Proprietary",
];

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const showBoards = cardList<BoardInfo>(byId("boards"), ({ id }) => id, boardCard);
const showDevices = cardList<DeviceInfo>(byId("devices"), ({ devEui }) => devEui, deviceCard);

const showLinks = cardList<readonly LinkInfo[]>(byId("devices"), () => "links", linksCard);
const showBroker = cardList<BrokerInfo>(byId("devices"), ({ url }) => url, brokerCard);

function frameRow({ time, from, frequency, sf, bandwidth, syncWord, hex }: Frame): HTMLElement {
	const type = Number.parseInt(hex.slice(0, 2), 16) >> 5;
	const cells = [
		`${(time / 1000).toFixed(1)} s`,
		from,
		(frequency / 1e6).toFixed(3),
		sf === 0 ? "FSK" : `SF${sf}, ${bandwidth / 1000} kHz`,
		syncWord === LORAWAN_SYNC_WORD ? LORAWAN_KINDS[type] : "LoRa",
		el("code", {}, hex),
	];
	return el("tr", {}, ...cells.map((cell) => el("td", {}, cell)));
}

async function refresh(): Promise<void> {
	let note = "The simulator has stopped.";
	try {
		showBoards(await get("/api/boards"));
		showDevices(await get("/api/network/devices"));
		const links = await get<LinkInfo[]>("/api/links");
		showLinks(links.length > 0 ? [links] : []);
		const broker = await get<BrokerInfo>("/api/mqtt");
		showBroker(broker.url ? [broker] : []);
		const frames = await get<Frame[]>("/api/air");
		update(byId("air"), frames.slice(-FRAMES_SHOWN).reverse().map(frameRow));
		const routers = await get<{ ssid: string; password: string }[]>("/api/wifi");
		note =
			routers.map(({ ssid, password }) => `Simulated Wi-Fi: ${ssid}, password ${password}`)[0] ??
			"";
	} catch {
		// The note says so.
	}
	update(byId("note"), [new Text(note)]);
	setTimeout(refresh, REFRESH_MS);
}

refresh();
