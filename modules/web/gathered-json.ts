import { encodeUtf8 } from "signalbox/system/bytes";
import { PatientAlarm, type Turns } from "signalbox/system/turns";
import { JSON_TYPE, type Response } from "./http";

/** For a short answer that takes long to make. It gets a piece in each turn, and is sent with its length. */
export function gatheredJson(
	pieces: Iterator<string>,
	turns: Turns,
	headers?: Record<string, string>,
): Response {
	function later(answer: (response: Response) => void): void {
		let text = "";
		const next = new PatientAlarm(turns, takePiece);

		function takePiece(): void {
			const { done, value } = pieces.next();
			if (done) {
				const all = { "Content-Type": JSON_TYPE, ...headers };
				answer({ status: 200, headers: all, body: encodeUtf8(text) });
				return;
			}
			text += value;
			next.set(0);
		}
		next.set(0);
	}
	return { status: 200, later };
}
