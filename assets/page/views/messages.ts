import { el, update } from "../../dom";
import { api } from "../api";
import { roleCalled, sectionsOf, setting } from "../schema";
import { settingsForm } from "../settings-form";
import { onChange, type View } from "../status";
import { button, card, form, labelled, Outcome, row } from "../widgets";
import { type Chat, chatCard } from "./chat";
import { heardNodes, type MeshNode, meshPicture } from "./mesh-graph";

function terminalCards(chat: Chat): HTMLElement[] {
	const macros = row();
	const hex = el("input", { class: "hex", required: "", autocomplete: "off" });
	const outcome = new Outcome();
	const sendHex = async (): Promise<void> => {
		await api("POST", "/api/terminal", { hex: hex.value });
		hex.value = "";
	};
	const showMacros = (): void => {
		const lines = String(setting("terminal.macros")).split("\n").filter(Boolean);
		macros.replaceChildren(...lines.map((line) => button(line, () => chat.send(line))));
	};
	showMacros();
	chat.element.append(macros);
	const raw = form(
		() => outcome.of(sendHex),
		labelled("Bytes in hex", hex),
		row(el("button", {}, "Send bytes"), outcome.element),
	);
	const forms = sectionsOf("messages").map((part) => settingsForm(part, { onSaved: showMacros }));
	return [card("Raw frame", raw), ...forms];
}

export function messagesView(): View {
	const role = setting("role") as string;
	const { isChat = false, hint = "It is shown on the board's display." } =
		roleCalled(role)?.messages ?? {};
	const chat = chatCard({ addressed: isChat, isMesh: role === "mesh", hint });
	const isClient = setting("mesh.network") !== "signalbox";
	const graph = el("div");
	let ownName = "";
	const refreshGraph = onChange(async () => {
		const nodes = await api<MeshNode[]>("GET", "/api/mesh");
		update(graph, isClient ? heardNodes(nodes) : meshPicture(ownName, nodes));
	});
	const cards = [chat.element];
	if (role === "mesh") cards.push(card(isClient ? "Nodes heard" : "Neighbours and routes", graph));
	if (role === "terminal") cards.push(...terminalCards(chat));
	else cards.push(...sectionsOf("messages").map((section) => settingsForm(section)));
	return {
		cards,
		onStatus({ revisions, mesh }) {
			chat.refresh(`${revisions.messages} ${mesh?.routes}`);
			ownName = mesh?.nick || "this board";
			if (mesh) refreshGraph(`${mesh.revision} ${revisions.messages}`);
		},
	};
}
