import { el, facts, update } from "../../dom";
import { api, request } from "../api";
import { mirror } from "../live";
import { roleCalled, setting } from "../schema";
import { combine, type View } from "../status";
import { button, card, Outcome, row, save } from "../widgets";
import { boardFacts, roleFacts } from "./facts";
import { nodesCard } from "./nodes";
import { askingCard } from "./pairing";
import { radioDetails } from "./radio";
import { readingsCard } from "./readings";

function loRaWanActions(): HTMLElement {
	const outcome = new Outcome();
	const post = (path: string, said: string) => () =>
		outcome.of(() => api("POST", `/api/lorawan/${path}`).then(() => said));
	const download = async (): Promise<void> =>
		save("signalbox-decoder.js", (await request("GET", "/api/decoder.js")).text);
	return row(
		button("Check the link", post("check", "Asked with the next uplink.")),
		setting("lorawan.activation") === "abp"
			? button("Reset the session", post("reset", "The session is reset."))
			: button("Join again", post("join", "Joining.")),
		button("Payload formatter", () => outcome.of(download)),
		outcome.element,
	);
}

/** What the role has achieved comes first. For an information board, that is its display. */
export function overview(): View {
	return combine(
		readingsCard(),
		nodesCard(false),
		roleCard(),
		askingCard(),
		boardCard(),
		radioDetails(),
	);
}

function roleCard(): View {
	const [list, actions] = [el("dl"), loRaWanActions()];
	const element = card(roleCalled(setting("role"))?.title ?? "Role", list, actions);
	element.hidden = true;
	return {
		cards: [element],
		onStatus(status) {
			const rows = facts(roleFacts(status));
			update(list, rows);
			element.hidden = rows.length === 0;
			actions.hidden = !status.lorawan;
		},
	};
}

function boardCard(): View {
	const list = el("dl");
	return {
		cards: [card("Board", mirror, list)],
		onStatus: (status) => update(list, facts(boardFacts(status))),
	};
}
