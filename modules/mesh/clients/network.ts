import type { RadioSettings } from "signalbox/radio/radio";
import type { SharedChannelOptions } from "signalbox/radio/shared-channel";

export interface PrivateChannel {
	readonly name: string;
	readonly key: Uint8Array;
}

export interface Line {
	readonly nick: string;
	readonly text: string;
	readonly isPrivate: boolean;
}

/** What a frame of another network holds for us. */
export interface Heard {
	/** The same in each copy, whichever node has relayed it. */
	readonly print: number;
	readonly source: number;
	/** The source's name, if the frame has it. */
	readonly nick?: string;
	/** Without it, the frame only gives a name or a sign of life. */
	readonly text?: string;
	readonly isPrivate?: boolean;
	/** It is a direct message for this node, which cannot read it. */
	readonly isDirect?: boolean;
	readonly wantsOurName?: boolean;
}

/** The wire format and the manners of a mesh that we are a client of. */
export interface Network extends Pick<SharedChannelOptions, "backOff" | "maxBackOffs" | "pause"> {
	readonly address: number;
	readonly announceEvery: number;
	/** Names are sent only while others leave the channel this free. */
	readonly isQuiet: boolean;
	/** Bytes of text in a message. `isGuest` says that the nickname is not this node's own. */
	roomFor(nick: string, isGuest: boolean): number;
	/** Throws if flash fails. */
	encode(line: Line, isGuest: boolean): Uint8Array;
	/** Works in steps, between which the board goes on. It may ask `stranger` for its name in return. */
	introduce(nick: string, stranger?: number): Generator<void, Uint8Array>;
	/** Undefined for a frame that is not of this network. */
	decode(frame: Uint8Array): Heard | undefined;
	/** For any frame that has taken this many ms of the channel. */
	onTraffic?(airtime: number): void;
}

/** The radio settings of a network in a region. Frequency 0 says that it has no usual one there. */
export type NetworkTuning = Partial<RadioSettings> & { readonly frequency: number };
