// The SDK's HTTP client reads chunks from a timer, where a bad answer would restart the board.
// HTTP/1.0 has no chunks, and takes little code.
import { concatBytes, encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { lookUp } from "./outbound";
import { Pipe } from "./pipe";

export interface HttpGet {
	readonly host: string;
	readonly port: number;
	readonly path: string;
	/** Of the whole answer, with its head. */
	readonly maxBytes: number;
}

export type HttpAnswer = { readonly status: number; readonly body: Uint8Array } | Error;

const TIMEOUT_MS = 20_000;
const LINE_FEED = 0x0a;

/** Fetches a short body over plain HTTP. Returns the function that cancels it. */
export function httpGet(
	{ host, port, path, maxBytes }: HttpGet,
	onDone: (answer: HttpAnswer) => void,
): () => void {
	let pipe: Pipe | undefined;
	let answer: HttpAnswer | undefined;
	let received: Uint8Array = new Uint8Array(0);

	const finish = new Alarm(() => {
		answer ??= new Error(`${host} did not answer in time`);
		pipe?.close();
		onDone(answer);
	});
	const settle = (outcome: HttpAnswer): void => {
		if (!answer) finish.set(0);
		answer ??= outcome;
	};
	const handler = {
		onData(bytes: Uint8Array): void {
			if (received.length + bytes.length <= maxBytes) received = concatBytes(received, bytes);
			else settle(new Error(`the answer is over ${maxBytes} bytes long`));
		},
		onDrained(): void {},
		onClosed: (): void => settle(parseAnswer(received, host)),
	};

	const cancelLookUp = lookUp(host, (address) => {
		if (!address) return settle(new Error(`${host} was not found`));
		finish.set(TIMEOUT_MS);
		try {
			pipe = new Pipe({ address, port }, handler);
			pipe.write(encodeUtf8(`GET ${path} HTTP/1.0\r\nHost: ${host}\r\n\r\n`));
		} catch {
			handler.onClosed();
		}
	});

	return () => {
		if (!answer && !pipe) cancelLookUp();
		answer ??= new Error("cancelled");
		pipe?.close();
		finish.cancel();
	};
}

/** Whether the body is whole is for its reader to tell. */
function parseAnswer(bytes: Uint8Array, host: string): HttpAnswer {
	if (bytes.length === 0) return new Error(`${host} cannot be reached`);
	const status = /^HTTP\/1\.\d (\d{3})/.exec(String.fromCharCode(...bytes.subarray(0, 12)))?.[1];
	for (
		let at = bytes.indexOf(LINE_FEED);
		status && at >= 0;
		at = bytes.indexOf(LINE_FEED, at + 1)
	) {
		if (bytes[at + 2] === LINE_FEED)
			return { status: Number(status), body: bytes.subarray(at + 3) };
	}
	return new Error(`${host} does not speak HTTP`);
}
