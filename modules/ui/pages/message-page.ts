import type { Inbox } from "signalbox/system/inbox";
import { Marquee } from "signalbox/ui/marquee";
import type { Page } from "signalbox/ui/page";

const ROWS_PER_PAGE = 8;

/** The latest message, and who sent it. */
export function messagePage(inbox: Inbox): Page {
	return {
		title: "Message",
		open({ box: { left, top, width, height }, fonts, clock }) {
			// On whole pages of the panel, scrolling rewrites the fewest bytes.
			const middle = top + (height - fonts.bold.height) / 2;
			const textTop = middle - (middle % ROWS_PER_PAGE);
			const senderTop = top + height - fonts.small.height;
			const text = new Marquee({ left, top: textTop, width }, fonts.bold, clock);
			const sender = new Marquee({ left, top: senderTop, width }, fonts.small, clock);
			return {
				contents: [text.content, sender.content],
				refresh() {
					const { latest } = inbox;
					text.show(latest?.text ?? "No messages");
					sender.show(latest ? `from ${latest.from}` : "");
				},
				close() {
					text.close();
					sender.close();
				},
			};
		},
	};
}
