import type { Message } from "signalbox/system/inbox";
import type { Page } from "signalbox/ui/page";
import { rowsPage } from "signalbox/ui/rows";

/** The latest message, and who sent it. */
export function messagePage(latest: () => Pick<Message, "from" | "text"> | undefined): Page {
	return rowsPage("Message", () => {
		const message = latest();
		return [
			{ text: message?.text ?? "No messages", size: "bold", align: "centre" },
			{ text: message ? `from ${message.from}` : "", size: "small", align: "centre" },
		];
	});
}
