import { decodeUtf8, encodeUtf8, sameBytes } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { randomBytes } from "signalbox/system/entropy";
import type { Identity } from "signalbox/system/identity";
import { matchesHash } from "signalbox/system/password";
import type { Retained } from "signalbox/system/retained";
import { HttpError, type RequestHead, type Response } from "./http";

export interface AuthOptions {
	readonly identity: Identity;
	readonly clock: Clock;
	/** Sessions are kept there, so that a restart logs nobody out. */
	readonly retained: Retained;
	/** Of the owner's own password; empty while the board's still serves. */
	passwordHash(): string;
}

const USER = "admin";
const MAX_SESSIONS = 4;
/** Wrong passwords that cost nothing, and how long each takes to be forgiven. */
const FREE_GUESSES = 5;
const GUESS_INTERVAL_MS = 5000;

/** Who may use the board: scripts with HTTP Basic, the page with a session cookie. */
export class Auth {
	readonly #options: AuthOptions;
	#forgivenAt = 0;
	/** The last password that matched, which saves hashing it for each of a script's requests. */
	#known: Uint8Array | undefined;

	constructor(options: AuthOptions) {
		this.#options = options;
	}

	/** Throws an HttpError after too many wrong ones. */
	isPassword(guess: string): boolean {
		const { clock, identity, passwordHash } = this.#options;
		const now = clock.now();
		const wait = this.#forgivenAt - now - (FREE_GUESSES - 1) * GUESS_INTERVAL_MS;
		if (wait > 0) {
			const seconds = `${Math.ceil(wait / 1000)}`;
			throw new HttpError(429, `too many wrong passwords: wait ${seconds} s`, {
				"Retry-After": seconds,
			});
		}
		const hash = passwordHash();
		const bytes = encodeUtf8(guess);
		const expected = hash ? this.#known : encodeUtf8(identity.password);
		if (expected && sameBytes(expected, bytes)) return true;
		if (hash && matchesHash(guess, hash)) {
			this.#known = bytes;
			return true;
		}
		this.#forgivenAt = Math.max(this.#forgivenAt, now) + GUESS_INTERVAL_MS;
		return false;
	}

	logIn(password: unknown): Response {
		if (!this.isPassword(String(password))) throw new HttpError(401, "wrong password");
		const token = randomBytes(16).toHex();
		this.#options.retained.set("sessions", [...this.sessions, token].slice(-MAX_SESSIONS));
		return this.withCookie(token);
	}

	logOut({ headers }: RequestHead): Response {
		const cookies = headers.get("cookie");
		this.#options.retained.set(
			"sessions",
			this.sessions.filter((token) => !this.holds(cookies, token)),
		);
		return this.withCookie("; Max-Age=0");
	}

	/** For when the password changes. */
	logEveryoneOut(): void {
		this.#known = undefined;
		this.#options.retained.set("sessions", undefined);
	}

	/** Throws an HttpError unless the request is the owner's. */
	requireOwner({ headers }: RequestHead): void {
		const cookies = headers.get("cookie");
		if (cookies && this.sessions.some((token) => this.holds(cookies, token))) return;
		const password = basicPassword(headers.get("authorization"));
		if (password !== undefined && this.isPassword(password)) return;
		// A challenge would open the browser's own dialog on top of our page.
		const fromPage = headers.has("x-requested-with") || headers.has("upgrade");
		const challenge = fromPage
			? undefined
			: { "WWW-Authenticate": 'Basic realm="Signalbox", charset="UTF-8"' };
		throw new HttpError(401, `this needs the board's password, as user ${USER}`, challenge);
	}

	private get sessions(): string[] {
		return this.#options.retained.get<string[]>("sessions") ?? [];
	}

	/** Cookies do not tell ports apart, so the name tells boards on one host apart. */
	private holds(cookies: string | undefined, token: string): boolean {
		return cookies?.includes(`${this.#options.identity.name}=${token}`) ?? false;
	}

	private withCookie(value: string): Response {
		const cookie = `${this.#options.identity.name}=${value}; Path=/; HttpOnly; SameSite=Strict`;
		return { status: 204, headers: { "Set-Cookie": cookie } };
	}
}

function basicPassword(authorization = ""): string | undefined {
	const { 0: scheme, 1: encoded } = authorization.split(" ");
	if (scheme.toLowerCase() !== "basic") return undefined;
	try {
		const credentials = decodeUtf8(Uint8Array.fromBase64(encoded));
		return credentials?.startsWith(`${USER}:`) ? credentials.slice(USER.length + 1) : undefined;
	} catch {
		return undefined;
	}
}
