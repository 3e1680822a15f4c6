import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { TAP_PROGRAM } from "../programs";

function ip(command: string): void {
	execFileSync("ip", command.split(" "));
}

/** A network interface, by which Linux's own TCP and any program reach the board. */
export class Tap {
	readonly #name: string;
	readonly #child: ChildProcessWithoutNullStreams;

	constructor(name: string, mac: Buffer, address: string, onFrame: (ethernet: Buffer) => void) {
		this.#name = name;
		ip(`tuntap add ${name} mode tap`);
		ip(`link set ${name} address ${mac.toString("hex").replace(/..(?!$)/g, "$&:")}`);
		ip(`link set ${name} addrgenmode none`);
		ip(`address add ${address}/24 dev ${name}`);
		ip(`link set ${name} up`);
		// On a busy computer the emulator falls behind the wall clock, by which Linux gives up on it.
		ip(`ntable change name arp_cache dev ${name} mcast_probes 60 ucast_probes 60`);
		ip(`route change ${address.replace(/\d+$/, "0")}/24 dev ${name} rto_min 1s`);
		this.#child = spawn(TAP_PROGRAM, [name]);
		let unread = Buffer.alloc(0);
		this.#child.stdout.on("data", (bytes) => {
			unread = Buffer.concat([unread, bytes]);
			while (unread.length >= 2 && unread.length >= 2 + unread.readUInt16LE()) {
				const end = 2 + unread.readUInt16LE();
				onFrame(unread.subarray(2, end));
				unread = unread.subarray(end);
			}
		});
	}

	write(ethernet: Buffer): void {
		const length = Buffer.of(ethernet.length, ethernet.length >> 8);
		if (this.#child.stdin.writable) this.#child.stdin.write(Buffer.concat([length, ethernet]));
	}

	async close(): Promise<void> {
		this.#child.stdin.end();
		await once(this.#child, "close");
		ip(`link delete ${this.#name}`);
	}
}
