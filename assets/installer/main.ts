import { el } from "../dom";

/** What tools/release/site.ts writes to boards.json. */
interface Catalogue {
	readonly version: string;
	readonly boards: readonly { name: string; title: string; updatesByPage: boolean }[];
}

function find(selector: string): HTMLElement {
	return document.querySelector(selector) as HTMLElement;
}

function choose({ name, updatesByPage }: Catalogue["boards"][number]): void {
	find("esp-web-install-button").setAttribute("manifest", `${name}/manifest.json`);
	find("[slot=activate]").removeAttribute("disabled");
	find("#update").hidden = !updatesByPage;
	find("#update a").setAttribute("href", `${name}/update.bin`);
}

async function listBoards(): Promise<void> {
	const { version, boards }: Catalogue = await (await fetch("boards.json")).json();
	find("#version").textContent = version;
	for (const board of boards) {
		const input = el("input", { type: "radio", name: "board" });
		input.onchange = () => choose(board);
		find("#boards").append(el("label", {}, input, board.title));
	}
}

listBoards().catch(() => {
	find("#boards").append(el("p", { class: "error" }, "The list of boards could not be loaded."));
});
