import UDP from "embedded:io/socket/udp";
import DNSSD from "embedded:network/dnssd";
import { describeError } from "signalbox/system/errors";
import type { Log } from "signalbox/system/log";
import { startCaptiveDns } from "./captive-dns";
import type { Network } from "./network";
import { guarded } from "./outbound";

/** Makes the board easy to find: by its name on the owner's network, and by any on its own. */
export function announce(network: Network, httpPort: number, log: Log): void {
	let captiveDns: { close(): void } | undefined;
	let multicast: DNSSD | undefined;
	let announced = "";
	let captiveAddress: string | undefined;

	function claim(host: string): void {
		const service = new DNSSD({ socket: guarded(UDP, () => {}) } as never);
		multicast = service;
		service.claim({
			host,
			onReady: () =>
				service.advertise({ serviceType: "_http._tcp", host, name: host, port: httpPort }),
			onError: () => log.warn(`mDNS: another device is called ${host}.local`),
		});
	}

	function update(): void {
		const { accessPoint, address, hostname } = network.status;
		const name = address ? `${hostname} ${address}` : "";
		try {
			if (accessPoint?.address !== captiveAddress) {
				captiveAddress = accessPoint?.address;
				captiveDns?.close();
				captiveDns = undefined;
				if (captiveAddress) captiveDns = startCaptiveDns(captiveAddress);
			}
			if (name === announced) return;
			announced = name;
			multicast?.close();
			multicast = undefined;
			if (address) claim(hostname);
		} catch (error) {
			log.warn(`The board cannot announce its name: ${describeError(error)}`);
		}
	}

	network.changed.subscribe(update);
	update();
}
