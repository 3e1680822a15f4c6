import { wiredPin } from "signalbox/roles/common/wiring";
import { FIRMWARE_NAME, firmwareVersion } from "signalbox/system/build";
import { Button } from "signalbox/system/button";
import { Alarm } from "signalbox/system/clock";
import { Encoder } from "signalbox/system/encoder";
import type { Message } from "signalbox/system/inbox";
import { StatusLight } from "signalbox/system/status-light";
import { DISPLAY_SETTINGS } from "signalbox/ui/display-settings";
import type { Input, Page } from "signalbox/ui/page";
import { messagePage } from "signalbox/ui/pages/message-page";
import { accessPointPage, networkPage } from "signalbox/ui/pages/network-page";
import { boardPage, resetPage, startPage } from "signalbox/ui/pages/notices";
import { TEST_PICTURE, testPicture } from "signalbox/ui/pages/test-picture";
import { type Core, partsOf } from "./core";
import { factoryReset } from "./factory-reset";
import { Monitor } from "./monitor";
import { openPanels } from "./open-panels";
import { ROLE_SETTINGS } from "./role-list";

const RESET_AFTER_SECONDS = 10;
const GREETING_MS = 1500;

/** The display, the button, the encoder and the LEDs. */
export class FrontPanel {
	/** Undefined if the panel's bus could not even be opened. */
	readonly monitor: Monitor | undefined;
	readonly #app: Core;
	readonly #light: StatusLight;
	readonly #own: Readonly<Record<"network" | "accessPoint" | "message" | "board", Page>>;
	/** While it is pending, the display shows the version, unless somebody wants a page. */
	readonly #greeting = new Alarm(this.setPages, this);
	#accessPointOpen = false;
	/** The role's page is to be shown once there is one. */
	#wantsRolePage = true;
	#countdown: { secondsLeft: number; former: Page | undefined } | undefined;

	constructor(app: Core) {
		const { board, network, identity, inbox, battery, faults, settings, roles } = app;
		const panels = openPanels(app);
		this.#app = app;
		this.#light = new StatusLight(board, wiredPin(app, "pins.rgb")?.pin);
		this.#own = {
			network: networkPage(
				() => network.status,
				() => (settings.isSet("system.password") ? undefined : identity.password),
			),
			accessPoint: accessPointPage(() => network.status, identity.password),
			message: messagePage(() => inbox.latest),
			board: boardPage(
				() => battery.read(),
				() => faults.all,
			),
		};
		if (panels.length > 0)
			this.monitor = new Monitor(app, panels, (view) => app.boards?.pageFor(view));
		this.openInputs();
		if (this.monitor && app.life.lastRestart.cause !== "sleep") {
			this.#greeting.set(GREETING_MS);
			this.monitor.carousel.show(startPage(FIRMWARE_NAME, firmwareVersion()));
		}
		this.setPages();
		this.monitor?.wake();

		roles.restarted.subscribe(this.setPages, this);
		network.changed.subscribe(this.setPages, this);
		app.boards?.pagesChanged.subscribe(this.setPages, this);
		roles.traffic.subscribe(this.#light.flash, this.#light);
		inbox.changed.subscribe(this.onMessage, this);
		settings.changed.subscribe(this.onSettings, this);
		app.changed.subscribe(this.refresh, this);
	}

	status(): object {
		const { carousel, isLit = false } = this.monitor ?? {};
		return {
			lit: isLit,
			page: carousel?.page?.title ?? null,
			pages: carousel?.pages.map(({ title }) => title) ?? [],
		};
	}

	/** The first input after a time-out only wakes the display. */
	handle(input: Input): void {
		const { monitor } = this;
		const wasLit = monitor?.isLit;
		this.endGreeting();
		this.#app.used.emit();
		monitor?.wake();
		if (wasLit) monitor?.carousel.handle(input);
	}

	/** Returns false if there is no page of this title. */
	showPage(title: string): boolean {
		this.endGreeting();
		const page =
			title === TEST_PICTURE
				? testPicture(() => this.#app.settings.get(DISPLAY_SETTINGS, "display.offset"))
				: this.monitor?.carousel.pages.find((candidate) => candidate.title === title);
		this.monitor?.wake();
		this.show(page);
		return page !== undefined;
	}

	switchOff(): void {
		this.monitor?.switchOff();
		this.#light.set("off");
	}

	private onMessage(message: Message | undefined): void {
		if (message) this.show(this.#own.message);
	}

	private onSettings(paths: readonly string[]): void {
		if (paths.some((path) => path in DISPLAY_SETTINGS.fields && path !== "display.message"))
			this.monitor?.wake();
		// Show the effect of what the owner has just set up.
		if (paths.includes("display.offset")) this.showPage(TEST_PICTURE);
		const isRoles = (path: string): boolean =>
			path in ROLE_SETTINGS.fields ||
			(path.startsWith("lorawan.") && path !== "lorawan.interval") ||
			path.endsWith(".kind") ||
			path.endsWith(".link");
		if (paths.some(isRoles)) this.show(partsOf(this.#app).flatMap(({ pages }) => pages)[0]);
	}

	private openInputs(): void {
		const app = this.#app;
		const [a, b, push] = (["pins.encoderA", "pins.encoderB", "pins.encoderPush"] as const).map(
			(path) => wiredPin(app, path),
		);
		if (a && b) new Encoder(a, b, (clockwise) => this.handle(clockwise ? "next" : "previous"));
		if (push) new Button(push, { onPress: () => this.handle("select") });
		if (!app.board.button) return;
		new Button(app.board.button, {
			onPress: (long) => {
				// A panel that was unplugged while its picture stood still has lost its set-up unnoticed.
				for (const panel of this.monitor?.screen.panels ?? []) panel.setUpAgain();
				this.handle(long ? "select" : "next");
			},
			onHold: (seconds) => this.onHold(seconds),
		});
	}

	private onHold(seconds: number): void {
		const carousel = this.monitor?.carousel;
		if (this.#countdown?.secondsLeft === 0) return;
		this.#app.used.emit();
		if (seconds === 0) {
			const former = this.#countdown?.former;
			this.#countdown = undefined;
			this.monitor?.wake();
			this.show(former);
			return;
		}
		const secondsLeft = RESET_AFTER_SECONDS - seconds;
		if (!this.#countdown) {
			const countdown = { secondsLeft, former: carousel?.page };
			this.#countdown = countdown;
			this.monitor?.wake(true);
			carousel?.show(resetPage(() => countdown.secondsLeft));
		}
		this.#countdown.secondsLeft = secondsLeft;
		carousel?.advanceEvery(0);
		carousel?.refresh();
		if (secondsLeft === 0) factoryReset(this.#app);
	}

	private endGreeting(): void {
		if (!this.#greeting.pending) return;
		this.#greeting.cancel();
		this.setPages();
	}

	private show(page: Page | undefined): void {
		this.endGreeting();
		if (page && !this.#countdown) this.monitor?.carousel.show(page);
	}

	private setPages(): void {
		const { network, accessPoint, message, board } = this.#own;
		const status = this.#app.network.status;
		const open = status.accessPoint !== null;
		const pages = partsOf(this.#app).flatMap((part) => part.pages);
		const addresses = open && status.address === null ? [] : [network];
		if (this.#countdown || this.#greeting.pending) {
			this.refresh();
			return;
		}
		this.monitor?.carousel.setPages([
			...pages,
			...(open ? [accessPoint] : []),
			...addresses,
			message,
			board,
		]);
		const { running } = this.#app.roles;
		if (this.#wantsRolePage && running.pages.length + (running.link?.pages.length ?? 0) > 0) {
			this.#wantsRolePage = false;
			if (!this.isNew) this.show(pages[0]);
		}
		// Until the board is on a network, the way to reach it matters most.
		if (open && !this.#accessPointOpen && (this.isNew || status.ssid !== "") && !status.address)
			this.show(accessPoint);
		this.#accessPointOpen = open;
		this.refresh();
	}

	private get isNew(): boolean {
		const { settings } = this.#app;
		return !(
			settings.isSet("wifi.ssid") ||
			settings.isSet("lorawan.region") ||
			settings.isSet("role")
		);
	}

	private refresh(): void {
		const { faults, roles, boards } = this.#app;
		const withoutFault = this.isNew ? "set-up" : "ready";
		const atRest = faults.all.length > 0 ? "fault" : withoutFault;
		if (!roles.isStopped) this.#light.set(boards?.isBusy ? "busy" : atRest);
		this.monitor?.refresh();
	}
}
