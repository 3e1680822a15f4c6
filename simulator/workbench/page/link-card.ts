import { el, facts, update } from "../../../assets/dom";
import { type Card, post } from "./api";

export interface LinkInfo {
	readonly a: string;
	readonly b: string;
	readonly up: boolean;
}

export interface BrokerInfo {
	readonly url: string;
	readonly topics: Readonly<Record<string, string>>;
}

export function linksCard(): Card<readonly LinkInfo[]> {
	const list = el("div", { class: "links" });
	const toggle = ({ a, b, up }: LinkInfo): HTMLElement => {
		const button = el("button", {}, `${up ? "Cut" : "Restore"} ${a} – ${b}`);
		button.onclick = () => post("/api/links", { a, b, up: !up });
		return button;
	};
	return {
		element: el("section", { class: "card wide" }, el("h2", {}, "Radio links"), list),
		refresh: (links) => update(list, links.map(toggle)),
	};
}

export function brokerCard({ url }: BrokerInfo): Card<BrokerInfo> {
	const list = el("dl");
	const heading = el("h2", {}, "MQTT broker", el("small", {}, url));
	return {
		element: el("section", { class: "card wide" }, heading, list),
		refresh({ topics }) {
			const shown = Object.entries(topics).filter(([topic]) => !topic.endsWith("/config"));
			update(list, facts(shown.map(([topic, text]) => [topic, el("code", {}, text)])));
		},
	};
}
