import { Card, CardError, type CardJob, Operation } from "signalbox/card/card";
import { Copy } from "signalbox/card/copy";
import { nameOfTheLogs, progressFile } from "signalbox/card/progress";
import { CARD_SETTINGS, cardPins } from "signalbox/roles/common/card-settings";
import type { Part } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import { type RouteTable, routeTable } from "signalbox/web/http";
import { CARD_ROUTES } from "./card-routes";
import type { Core } from "./core";

const FAULT = "card";
const ROUND_EVERY_MS = 15_000;
/** Starting a card costs charge, and a sensor's flash holds a day. */
const ROUND_EVERY_MS_IN_SLEEP = 3_600_000;

/** Undefined unless the owner wants a card. */
export function startCard(app: Core): CardRecorder | undefined {
	const { settings, board, life, faults } = app;
	if (!settings.get(CARD_SETTINGS, "card.on")) return undefined;
	try {
		const pins = cardPins(settings.reader, board);
		if (!pins) throw new Error("choose all four of the card's pins");
		// A restart in the middle of a write could damage the card's file system.
		return new CardRecorder(app, new Card(pins, () => life.restarting));
	} catch (error) {
		faults.raise(FAULT, describeError(error));
		return undefined;
	}
}

/** Copies what the running role has in flash to the card, in rounds. */
export class CardRecorder implements Part {
	readonly pages = [];
	readonly routes: RouteTable;
	/** The board must not sleep meanwhile. */
	isBusy = false;
	readonly #app: Core;
	readonly #card: Card;
	readonly #next = new Alarm(this.startRound, this);
	/** Undefined while no card can be read. */
	#freeKilobytes: number | undefined;
	#logsName: string | undefined;

	constructor(app: Core, card: Card) {
		const { life, clock, roles } = app;
		this.#app = app;
		this.#card = card;
		this.routes = routeTable(CARD_ROUTES, card);
		const sinceLast = clock.now() - (life.retained.get<number>(FAULT) ?? 0);
		if (life.mode === "background" && sinceLast >= 0 && sinceLast < ROUND_EVERY_MS_IN_SLEEP) return;
		life.retained.set(FAULT, clock.now());
		roles.restarted.subscribe(this.startRound, this);
		this.#next.set(0);
	}

	status(): object {
		const free = this.#freeKilobytes;
		return { card: { present: free !== undefined, free: free === undefined ? null : 1024 * free } };
	}

	private startRound(): void {
		if (this.isBusy) return;
		this.isBusy = this.#card.run(this.round());
		if (!this.isBusy) this.#next.set(ROUND_EVERY_MS);
	}

	private *round(): CardJob {
		const { faults, changed } = this.#app;
		const before = this.#freeKilobytes;
		try {
			yield* this.findCard();
			yield* this.copyLogs();
			faults.clear(FAULT);
		} catch (error) {
			const lead = error instanceof CardError ? "" : "nothing is copied: ";
			faults.raise(FAULT, lead + describeError(error));
		}
		this.isBusy = false;
		this.#next.set(ROUND_EVERY_MS);
		if (this.#freeKilobytes !== before) changed.emit();
	}

	private *findCard(): CardJob {
		try {
			this.#freeKilobytes = yield [Operation.space];
		} catch {
			// It has not been started yet, or it is gone, or another one has taken its place.
			this.#freeKilobytes = undefined;
			yield [Operation.mount];
			this.#freeKilobytes = yield [Operation.space];
		}
	}

	private *copyLogs(): CardJob {
		const { roles } = this.#app;
		const { running } = roles;
		for (const log of running.cardLogs?.() ?? []) {
			yield;
			this.#logsName ??= nameOfTheLogs();
			yield* new Copy(log, progressFile(this.#logsName, log.name)).run();
		}
		// The role may have started only now.
		if (roles.running !== running) yield* this.copyLogs();
	}
}

const { prototype } = CardRecorder as unknown as { prototype: Record<string, () => unknown> };
freezeGenerators(prototype.round, prototype.findCard, prototype.copyLogs);
