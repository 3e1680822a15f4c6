import UDP from "embedded:io/socket/udp";
import DNSSD from "embedded:network/dnssd";
import Net from "net";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import type { Log } from "signalbox/system/log";
import { startCaptiveDns } from "./captive-dns";
import type { Network } from "./network";
import { guarded } from "./outbound";

const RETRY_MS = 500;
/** An interface is up well before this many tries, so a failure that lasts so long is a real one. */
const TRIES_BEFORE_WARNING = 10;

// The SDK's DNS-SD asks for "the" address. There is none while the access point is open or once the
// router is gone, and it then throws from its timers. It is told the station's.
const askSdk = Net.get as (what: string, side: string) => unknown;
(Net as { get: unknown }).get = function get(what: string, side?: string): unknown {
	if (what !== "IP" || side === "ap" || side === "station") return askSdk(what, side ?? "station");
	return askSdk(what, "station") ?? askSdk(what, "ap") ?? "0.0.0.0";
};

/** Makes the board easy to find: by its name on the owner's network, and by any on its own. */
export function announce(network: Network, httpPort: number, log: Log): void {
	let captiveDns: { close(): void } | undefined;
	let multicast: DNSSD | undefined;
	let announced = "";
	let captiveAddress: string | undefined;
	let failures = 0;
	const again = new Alarm(update);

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

	function followNetwork(): void {
		const { accessPoint, address, hostname } = network.status;
		const name = address ? `${hostname} ${address}` : "";
		if (accessPoint?.address !== captiveAddress) {
			captiveDns?.close();
			captiveDns = captiveAddress = undefined;
			if (accessPoint) captiveDns = startCaptiveDns(accessPoint.address);
			captiveAddress = accessPoint?.address;
		}
		if (name === announced) return;
		multicast?.close();
		multicast = undefined;
		announced = "";
		if (address) claim(hostname);
		announced = name;
	}

	function update(): void {
		try {
			followNetwork();
			failures = 0;
		} catch (error) {
			// The SDK opens no UDP socket until an interface is up, which takes the access point a moment.
			if (++failures === TRIES_BEFORE_WARNING)
				log.warn(`The board cannot announce its name, and keeps trying: ${describeError(error)}`);
			again.set(RETRY_MS);
		}
	}

	network.changed.subscribe(update);
	update();
}
