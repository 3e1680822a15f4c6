import TCP from "embedded:io/socket/tcp";
import HTTPClient from "embedded:network/http/client";
import { concatBytes } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { guarded, lookUp, resolvedTo } from "./outbound";

export interface HttpGet {
	readonly host: string;
	readonly port: number;
	readonly path: string;
	readonly maxBytes: number;
}

export type HttpAnswer = { readonly status: number; readonly body: Uint8Array } | Error;

const TIMEOUT_MS = 20_000;

/** Fetches a short body over plain HTTP. Returns the function that cancels it. */
export function httpGet(
	{ host, port, path, maxBytes }: HttpGet,
	onDone: (answer: HttpAnswer) => void,
): () => void {
	let client: HTTPClient | undefined;
	let answer: HttpAnswer | undefined;
	let status = 0;
	let body: Uint8Array = new Uint8Array(0);
	const finish = new Alarm(() => {
		client?.close();
		onDone(answer ?? new Error(`${host} did not answer in time`));
	});
	const settle = (outcome: HttpAnswer): void => {
		answer ??= outcome;
		finish.set(0);
	};

	const cancelLookUp = lookUp(host, (address) => {
		if (!address) return settle(new Error(`${host} was not found`));
		finish.set(TIMEOUT_MS);
		const socket = guarded(TCP, () => settle(new Error(`${host} does not speak HTTP`)));
		client = new HTTPClient({ host, port, socket, dns: resolvedTo(address) } as never);
		client.request({
			path,
			headersMask: [],
			onHeaders(code: number) {
				status = code;
			},
			onReadable(this: { read(count: number): ArrayBuffer }, count: number) {
				if (body.length + count > maxBytes)
					settle(new Error(`the answer is over ${maxBytes} bytes long`));
				else if (count > 0) body = concatBytes(body, new Uint8Array(this.read(count)));
			},
			// A body without a length ends with an error; its reader will tell if it is whole.
			onDone: () => settle(status ? { status, body } : new Error(`${host} cannot be reached`)),
		} as never);
	});
	return () => {
		if (client) client.close();
		else if (!answer) cancelLookUp();
		finish.cancel();
	};
}
