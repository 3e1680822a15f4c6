import { ImprovSerial } from "improv-wifi-serial-sdk/dist/serial.js";

/** The browser's own Improv client, on the serial port of a simulated or an emulated board. */
export function improvClient(t, board) {
	const complaints = [];
	const port = {
		readable: new ReadableStream({
			start(stream) {
				board.onSerial = (bytes) => stream.enqueue(bytes);
			},
			cancel() {
				board.onSerial = undefined;
			},
		}),
		writable: new WritableStream({ write: (bytes) => board.type(bytes) }),
	};
	const logger = { log() {}, debug() {}, error: (...words) => complaints.push(words.join(" ")) };
	const client = new ImprovSerial(port, logger);
	t.after(() => client.close());
	return { client, complaints };
}
