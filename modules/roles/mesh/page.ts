import { counted } from "signalbox/system/text";
import type { Page } from "signalbox/ui/page";
import { headline } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";

export function meshPage(
	read: () => { address: string; nick: string; neighbours: number; routes: number },
): Page {
	return rowsPage("Mesh", (): Row[] => {
		const { address, nick, neighbours, routes } = read();
		return [
			headline(nick || address),
			nick ? address : "No nickname",
			counted(neighbours, "neighbour"),
			counted(routes, "route"),
		];
	});
}

export function clientPage(
	read: () => { address: string; nick: string; title: string; known: number },
): Page {
	return rowsPage("Mesh", (): Row[] => {
		const { address, nick, title, known } = read();
		return [headline(nick || address), `on ${title}`, `${counted(known, "node")} heard`];
	});
}
