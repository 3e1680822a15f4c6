import { openRadio } from "signalbox/radio/open-radio";
import { describeTraffic } from "signalbox/radio/packet-log";
import type { Radio } from "signalbox/radio/radio";
import { findRole } from "signalbox/roles/common/declare";
import { idleRole } from "signalbox/roles/common/idle-role";
import type {
	Boards,
	DeclaredRole,
	RoleDescription,
	RunningRole,
	ServiceName,
	Services,
} from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import { Signal } from "signalbox/system/signal";
import { BOARDS, ROLE_DESCRIPTIONS, ROLE_SETTINGS } from "./role-list";

/** Owns the radio, and keeps the chosen role running on it with the current settings. */
export class RoleRunner {
	/** Another role is running, or the same one anew. */
	readonly restarted = new Signal();
	/** A packet was sent or received. */
	readonly traffic = new Signal();
	running: RunningRole = idleRole();
	radio: Radio | undefined;
	readonly #services: Services;
	#stopped = true;

	constructor(services: Services) {
		this.#services = services;
	}

	get roleName(): string {
		return this.#services.settings.get(ROLE_SETTINGS, "role");
	}

	/** Undefined if the stored role has been left out of this firmware. */
	get role(): DeclaredRole | undefined {
		return findRole(this.roleName);
	}

	get descriptions(): readonly RoleDescription[] {
		return ROLE_DESCRIPTIONS;
	}

	/** Undefined in a firmware without the information boards. */
	startBoards(): Boards | undefined {
		return BOARDS?.start(pick(this.#services, BOARDS.uses), this);
	}

	start(): void {
		this.#services.settings.changed.subscribe(this.onSettings, this);
		this.#services.life.stoppedFirst = this;
		this.#stopped = false;
		this.openRadio();
	}

	/** Closes the role and leaves the radio asleep, for another use or for none, until `resume`. */
	stop(): void {
		this.#stopped = true;
		this.close();
	}

	resume(): void {
		this.#stopped = false;
		this.restart();
	}

	get isStopped(): boolean {
		return this.#stopped;
	}

	private onSettings(paths: readonly string[]): void {
		const sections = [ROLE_SETTINGS, ...(this.role?.restartsOn ?? [])];
		if (paths.some((path) => sections.some(({ fields }) => path in fields))) this.restart();
	}

	private openRadio(): void {
		const { board, faults, log, packets, sharedSpi, changed } = this.#services;
		const use = (radio: Radio | undefined): void => {
			// Whoever had borrowed the radio will get no callback now.
			if (!radio) this.#stopped = false;
			this.radio = radio;
			this.restart();
		};
		const onError = (error: unknown): void => {
			faults.raise("radio", describeError(error));
			use(undefined);
		};
		try {
			const spi = sharedSpi?.(board.radio.spi.select as number) ?? board.radio.spi;
			const radio = openRadio(
				{ ...board.radio, spi },
				{
					onReady() {
						faults.clear("radio");
						use(radio);
					},
					onError,
					onRecovery: (reason) => log.warn(`radio: ${reason}; resetting it`),
					onTraffic: (traffic, settings) => {
						packets.add(traffic, settings);
						if (log.level === "debug") log.debug(describeTraffic(traffic, settings));
						this.traffic.emit();
						changed.emit();
					},
				},
			);
		} catch (error) {
			onError(error);
		}
	}

	private close(): void {
		this.#services.backlog.finish();
		this.running.close();
		this.running = idleRole();
		this.radio?.sleep();
	}

	private restart(): void {
		if (this.#stopped) return;
		const { faults, changed } = this.#services;
		this.close();
		try {
			const { role } = this;
			if (!role) throw new Error(`This firmware was built without “${this.roleName}”`);
			this.running = role.start(pick(this.#services, role.uses), this.radio);
			faults.clear("role");
		} catch (error) {
			this.radio?.sleep();
			this.running = idleRole("The role", describeError(error));
			faults.raise("role", describeError(error));
		}
		this.restarted.emit();
		changed.emit();
	}
}

/** A role's own type of its services holds it to those that it has named. */
function pick(services: Services, names: readonly ServiceName[]): Services {
	const picked: Partial<Record<ServiceName, unknown>> = {};
	for (const name of names) picked[name] = services[name];
	return picked as Services;
}
