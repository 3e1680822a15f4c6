import type { NodeKind } from "signalbox/direct/key-exchange";
import { PairingNode } from "signalbox/direct/pairing-node";
import type { PeerTuning } from "signalbox/links/peer-link";
import { formatId } from "signalbox/meter/frames";
import { SharedChannel } from "signalbox/radio/shared-channel";
import type { RunningRole, Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { headline } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";
import { DONE, type Response, type Route, routeTable } from "signalbox/web/http";
import { codeRows } from "./code-rows";

export const ASKING_USES = Object.freeze([
	"airtime",
	"backlog",
	"changed",
	"faults",
	"life",
	"settings",
] as const);
type Services = Using<typeof ASKING_USES>;

/** A board that nobody pairs must not go on sending for ever. */
const ASKING_MS = 600_000;
const FAULT = "pairing";

const ROUTES = Object.freeze<Route<Asking>[]>(
	[{ method: "POST", path: "/api/pairing", handle: (asking) => asking.start() }],
	true,
);

/**
 * What a sensor or a meter sender does until it has a key: it asks a receiver to pair with it. The
 * key goes into the setting `KIND.key` and the id into `KIND.id`, which starts the role again.
 */
export class Asking implements RunningRole {
	readonly pages = [rowsPage("Pairing", () => this.rows)];
	readonly routes = routeTable(ROUTES, this);
	readonly #services: Services;
	readonly #tuning: PeerTuning;
	readonly #kind: NodeKind;
	readonly #id: number;
	readonly #end = new Alarm(this.stop, this);
	#channel: SharedChannel | undefined;
	#node: PairingNode | undefined;

	constructor(services: Services, tuning: PeerTuning, kind: NodeKind, id: number) {
		this.#services = services;
		this.#tuning = tuning;
		this.#kind = kind;
		this.#id = id;
		// Nobody is there after a wake, and without Wi-Fi the random numbers are not fit for a key.
		if (services.life.mode === "normal") this.start();
	}

	get idleFor(): number | undefined {
		return this.#node ? 0 : undefined;
	}

	/** Undefined until a receiver has answered. */
	get code(): string | undefined {
		return this.#node?.code;
	}

	start(): Response {
		const { airtime, backlog, changed, faults } = this.#services;
		this.#end.set(ASKING_MS);
		this.#channel ??= new SharedChannel({
			...this.#tuning,
			airtime,
			sense: true,
			onPacket: (packet) => backlog.add(() => this.#node?.receive(packet)),
			onError: (message) => faults.raise(FAULT, message),
		});
		this.#node ??= new PairingNode({
			channel: this.#channel,
			id: this.#id,
			kind: this.#kind,
			onChanged: () => changed.emit(),
			onPaired: (key) => this.keep(key),
		});
		changed.emit();
		return DONE;
	}

	status(): object {
		const node = this.#node;
		return {
			pairing: { id: formatId(this.#id), asking: node !== undefined, code: node?.code ?? null },
		};
	}

	diagnosis(): string {
		const id = formatId(this.#id);
		if (!this.#node)
			return `No receiver has paired ${id}: ask again on the Status page, or restart.`;
		return this.#node.code
			? `Confirm the code ${this.#node.code} on the receiver's page.`
			: `Pair ${this.#kind === "meter" ? "sender" : "sensor"} ${id} on the receiver: open pairing under Nodes there.`;
	}

	close(): void {
		this.stop();
		this.#services.faults.clear(FAULT);
	}

	private get rows(): Row[] {
		if (this.code) return codeRows(this.code);
		const advice = this.#node ? "Open pairing on the receiver's page" : "Restart to ask again";
		return [headline("Not paired"), `Node ${formatId(this.#id)}`, advice];
	}

	private stop(): void {
		this.#end.cancel();
		this.#node?.close();
		this.#channel?.close();
		this.#tuning.radio.sleep();
		this.#node = this.#channel = undefined;
		this.#services.changed.emit();
	}

	private keep(key: string): void {
		const { settings, faults } = this.#services;
		try {
			const [error] = settings.patch({ [this.#kind]: { key, id: formatId(this.#id) } });
			if (error) throw new Error(error.message);
		} catch (error) {
			faults.raise(FAULT, `the key could not be stored: ${describeError(error)}`);
		}
	}
}
