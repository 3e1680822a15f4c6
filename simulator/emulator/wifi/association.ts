import { dataBody, ethernetOf, Flag, type Frame, Kind } from "./frames";
import { GROUP_KEY_INDEX, HANDSHAKE_ETHERTYPE, type Handshake } from "./wpa2";

export interface AssociationOptions {
	readonly own: Buffer;
	readonly board: Buffer;
	readonly weAreTheRouter: boolean;
	readonly handshake: Handshake;
	transmit(frame: Frame): void;
}

const ETHERNET_HEADER_BYTES = 14;

/** Ethernet frames to and from the board, which pass once the password is proved. */
export class Association {
	readonly #options: AssociationOptions;
	#packetNumber = 0;

	constructor(options: AssociationOptions) {
		this.#options = options;
	}

	get isOpen(): boolean {
		return this.#options.handshake.done;
	}

	send(ethernet: Buffer): void {
		if (this.isOpen) this.#transmit(ethernet, ++this.#packetNumber);
	}

	sendHandshake(message: Buffer): void {
		const { own, board } = this.#options;
		this.#transmit(Buffer.concat([board, own, HANDSHAKE_ETHERTYPE, message]));
	}

	/** The Ethernet frame that the board has sent, unless it is part of the handshake. */
	receive(frame: Frame): Buffer | undefined {
		const ethernet = ethernetOf(frame);
		if (!ethernet?.subarray(12, ETHERNET_HEADER_BYTES).equals(HANDSHAKE_ETHERTYPE))
			return this.isOpen ? ethernet : undefined;
		const answer = this.#options.handshake.answer(ethernet.subarray(ETHERNET_HEADER_BYTES));
		if (answer) this.sendHandshake(answer);
		return undefined;
	}

	#transmit(ethernet: Buffer, packetNumber?: number): void {
		const { own, board, weAreTheRouter, transmit } = this.#options;
		const [destination, source] = [ethernet.subarray(0, 6), ethernet.subarray(6, 12)];
		const isBroadcast = weAreTheRouter && (destination[0] & 1) === 1;
		const direction = weAreTheRouter ? Flag.fromRouter : Flag.toRouter;
		transmit({
			kind: Kind.data,
			flags: direction | (packetNumber === undefined ? 0 : Flag.encrypted),
			receiver: weAreTheRouter ? destination : board,
			sender: own,
			third: weAreTheRouter ? source : destination,
			body: dataBody(ethernet, packetNumber, isBroadcast ? GROUP_KEY_INDEX : 0),
		});
	}
}
