// disaster.radio's WebSocket protocol.

import { encodeMessage, hasPrefix, ID_LENGTH, Type } from "signalbox/mesh/chat-format";
import type { ChatRoom } from "signalbox/mesh/chat-room";
import { concatBytes } from "signalbox/system/bytes";
import { describeError } from "signalbox/system/errors";
import { PatientAlarm, type Turns } from "signalbox/system/turns";
import type { WebSocket, WebSocketHandler } from "signalbox/web/websocket";

/** ASCII "00". */
const NOTICE_ID = 0x3030;
const EXCLAMATION_MARK = 0x21;
/** Each is read from flash. */
const MESSAGES_IN_A_TURN = 1;
const MAX_WAITING_REPLIES = 8;

/** One client. It reads its way through the history, so one that is behind costs no RAM. */
export class ChatSocket implements WebSocketHandler {
	readonly #chat: ChatRoom;
	readonly #socket: WebSocket;
	readonly #onClosed: () => void;
	readonly #flush: PatientAlarm;
	readonly #replies: Uint8Array[] = [notice("~ Welcome to Signalbox")];
	/** The numbers of this client's own messages, which it does not get back. */
	readonly #own: number[] = [];
	#next: number;

	constructor(chat: ChatRoom, socket: WebSocket, turns: Turns, onClosed: () => void) {
		this.#flush = new PatientAlarm(turns, this.send, this);
		this.#chat = chat;
		this.#socket = socket;
		this.#onClosed = onClosed;
		this.#next = chat.history.first;
		this.onDrained();
	}

	onMessage(bytes: Uint8Array): void {
		const chat = this.#chat;
		if (this.#replies.length >= MAX_WAITING_REPLIES || this.#own.length >= MAX_WAITING_REPLIES)
			return;
		let reply = concatBytes(bytes.subarray(0, ID_LENGTH), Uint8Array.of(EXCLAMATION_MARK));
		try {
			const number = chat.history.count;
			if (bytes.length <= ID_LENGTH) throw new Error("it is empty");
			if (bytes.length > chat.maxLength)
				throw new Error(`it has ${bytes.length} bytes, and a frame holds ${chat.maxLength}`);
			if (!chat.send(bytes)) throw new Error("too many are waiting");
			this.#own.push(number);
		} catch (error) {
			reply = notice(`~ The message was not sent: ${describeError(error)}`);
		}
		this.#replies.push(reply);
		this.onDrained();
	}

	/** Also for when the history has grown. */
	onDrained(): void {
		this.#flush.set(0);
	}

	onClosed(): void {
		this.#flush.cancel();
		this.#onClosed();
	}

	close(): void {
		this.#socket.close();
	}

	private send(): void {
		const { history } = this.#chat;
		while (this.#replies.length > 0 && this.#socket.send(this.#replies[0])) this.#replies.shift();
		this.#next = Math.max(this.#next, history.first);
		for (let count = 0; this.#next < history.count && this.#socket.isReady; count++) {
			if (count === MESSAGES_IN_A_TURN) {
				this.onDrained();
				return;
			}
			const isOwn = this.#own[0] <= this.#next && this.#own.shift() === this.#next;
			const entry = history.read(this.#next++);
			if (!entry || isOwn) continue;
			// A stock console's line may lack the prefix that a browser needs.
			const isBare = !hasPrefix(entry.message);
			this.#socket.send(isBare ? concatBytes(notice(""), entry.message) : entry.message);
		}
	}
}

function notice(text: string): Uint8Array {
	return encodeMessage(NOTICE_ID, Type.chat, text);
}
