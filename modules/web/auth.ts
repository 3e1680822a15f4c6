import { decodeUtf8, encodeUtf8, sameBytes } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { randomBytes } from "signalbox/system/entropy";
import { HttpError, type RequestHead, type Route, readJson } from "./http";

const USER = "admin";
const MAX_SESSIONS = 4;
/** Wrong passwords that cost nothing, and how long each takes to be forgiven. */
const FREE_GUESSES = 5;
const GUESS_INTERVAL_MS = 5000;

/** Who may use the board: scripts with HTTP Basic, the page with a session cookie. */
export class Auth {
	readonly #password: Uint8Array;
	readonly #clock: Clock;
	/** Cookies do not tell ports apart, so the name tells boards on one host apart. */
	readonly #cookieName: string;
	#sessions: readonly string[] = [];
	#forgivenAt = 0;

	constructor(name: string, password: string, clock: Clock) {
		this.#cookieName = name;
		this.#password = encodeUtf8(password);
		this.#clock = clock;
	}

	readonly routes: readonly Route[] = [
		{
			method: "POST",
			path: "/api/session",
			open: true,
			handle: (request) => {
				const password = (readJson(request) as { password?: unknown } | null)?.password;
				if (!this.#isPassword(String(password))) throw new HttpError(401, "wrong password");
				const token = randomBytes(16).toHex();
				this.#sessions = [...this.#sessions, token].slice(-MAX_SESSIONS);
				const cookie = `${this.#cookieName}=${token}; Path=/; HttpOnly; SameSite=Strict`;
				return { status: 204, headers: { "Set-Cookie": cookie } };
			},
		},
	];

	/** Throws an HttpError if the request may not use the route. */
	guard({ headers }: RequestHead, route: Route | undefined): void {
		const origin = headers.get("origin");
		if (origin !== undefined && origin !== `http://${headers.get("host")}`) {
			throw new HttpError(403, "requests from other sites are refused");
		}
		if (route?.open || this.#hasSession(headers.get("cookie"))) return;
		const password = basicPassword(headers.get("authorization"));
		if (password !== undefined && this.#isPassword(password)) return;
		// A challenge would open the browser's own dialog on top of our page.
		const challenge = headers.has("x-requested-with")
			? undefined
			: { "WWW-Authenticate": 'Basic realm="Signalbox", charset="UTF-8"' };
		throw new HttpError(401, `this needs the board's password, as user ${USER}`, challenge);
	}

	#hasSession(cookies = ""): boolean {
		return this.#sessions.some((token) => cookies.includes(`${this.#cookieName}=${token}`));
	}

	#isPassword(guess: string): boolean {
		const now = this.#clock.now();
		const wait = this.#forgivenAt - now - (FREE_GUESSES - 1) * GUESS_INTERVAL_MS;
		if (wait > 0) {
			const seconds = `${Math.ceil(wait / 1000)}`;
			throw new HttpError(429, `too many wrong passwords: wait ${seconds} s`, {
				"Retry-After": seconds,
			});
		}
		if (sameBytes(this.#password, encodeUtf8(guess))) return true;
		this.#forgivenAt = Math.max(this.#forgivenAt, now) + GUESS_INTERVAL_MS;
		return false;
	}
}

function basicPassword(authorization = ""): string | undefined {
	const [scheme, encoded] = authorization.split(" ");
	if (scheme.toLowerCase() !== "basic") return undefined;
	try {
		const credentials = decodeUtf8(Uint8Array.fromBase64(encoded));
		return credentials?.startsWith(`${USER}:`) ? credentials.slice(USER.length + 1) : undefined;
	} catch {
		return undefined;
	}
}
