import type { ChatRoom } from "./chat-room";
import type { Datagram } from "./frames";
import type { MeshNode } from "./node";

/** A chat on our own mesh, as its parts see it. Handing them closures would take more RAM. */
export interface Member extends ChatRoom {
	readonly node: MeshNode;
	/** Under the shared key, if there is one. Both throw if flash fails. */
	seal(datagram: Datagram): Datagram;
	transmit(datagram: Datagram, onSent?: () => void): void;
}
