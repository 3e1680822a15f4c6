import type { NetworkStatus } from "signalbox/net/network";
import { consistsOf } from "signalbox/system/text";
import { HttpError, type RequestHead } from "./http";

/** What Android, Apple, Windows and Firefox fetch to find out whether a network has a portal. */
const PORTAL_PROBES = Object.freeze([
	"/generate_204",
	"/gen_204",
	"/hotspot-detect.html",
	"/library/test/success.html",
	"/connecttest.txt",
	"/ncsi.txt",
	"/redirect",
	"/canonical.html",
	"/success.txt",
]);
/** Domains that routers append, and that nobody outside can register. */
const LOCAL_SUFFIXES = Object.freeze([
	"",
	".local",
	".lan",
	".home.arpa",
	".internal",
	".fritz.box",
]);

/**
 * Throws an HttpError for a request that another site's page may have made, whether from its own
 * origin or through a name that it has pointed at the board. On the access point, a phone that asks
 * for another site is sent to the page.
 */
export function checkOrigin(head: RequestHead, network: () => NetworkStatus): void {
	const { headers, path } = head;
	const host = headers.get("host");
	const name = host && nameIn(host);
	const isOurs =
		name === undefined ||
		isAddress(name) ||
		name === "localhost" ||
		LOCAL_SUFFIXES.some((suffix) => name === network().hostname + suffix);

	if (
		PORTAL_PROBES.includes(path) ||
		(!isOurs && !path.startsWith("/api/") && !headers.has("upgrade"))
	) {
		const { accessPoint } = network();
		if (accessPoint)
			throw new HttpError(302, "see the set-up page", {
				Location: `http://${accessPoint.address}/`,
			});
	}
	if (!isOurs) throw new HttpError(403, "the board answers to its own name and address only");
	const origin = headers.get("origin");
	if (origin !== undefined && origin !== `http://${host}`) {
		throw new HttpError(403, "requests from other sites are refused");
	}
}

/** In lower case, without the port and a last dot. */
function nameIn(host: string): string {
	const colon = host.lastIndexOf(":");
	const hasPort = colon >= 0 && consistsOf(host.slice(colon + 1), "0123456789", 5);
	const name = (hasPort ? host.slice(0, colon) : host).toLowerCase();
	return name.endsWith(".") ? name.slice(0, -1) : name;
}

function isAddress(name: string): boolean {
	if (name[0] !== "[") return consistsOf(name, "0123456789.", 15);
	return name.endsWith("]") && consistsOf(name.slice(1, -1), "0123456789abcdef:", 39);
}
