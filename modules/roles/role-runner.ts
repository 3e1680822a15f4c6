import { openRadio } from "signalbox/radio/open-radio";
import type { Radio } from "signalbox/radio/radio";
import { describeError } from "signalbox/system/errors";
import { Signal } from "signalbox/system/signal";
import type { Role, RunningRole, Services } from "./role";
import { ROLE_SETTINGS, ROLES } from "./role-list";

/** Owns the radio, and keeps the chosen role running on it with the current settings. */
export class RoleRunner {
	/** Another role is running, or the same one anew. */
	readonly restarted = new Signal();
	readonly #services: Services;
	#radio: Radio | undefined;
	#role: Role = ROLES[0];
	#running: RunningRole | undefined;

	constructor(services: Services) {
		this.#services = services;
		services.settings.changed.subscribe((paths) => {
			const sections = [ROLE_SETTINGS, ...this.#role.restartsOn];
			if (paths.some((path) => sections.some(({ fields }) => path in fields))) this.#restart();
		});
		this.#restart();
		this.#openRadio();
	}

	get roleName(): string {
		return this.#role.name;
	}

	get running(): RunningRole {
		return this.#running as RunningRole;
	}

	get radio(): Radio | undefined {
		return this.#radio;
	}

	#openRadio(): void {
		const { board, faults } = this.#services;
		const onError = (error: unknown): void => {
			faults.raise("radio", describeError(error));
			this.#useRadio(undefined);
		};
		try {
			const radio = openRadio(board.radio, { onReady: () => this.#useRadio(radio), onError });
		} catch (error) {
			onError(error);
		}
	}

	#useRadio(radio: Radio | undefined): void {
		this.#radio = radio;
		this.#restart();
	}

	#restart(): void {
		const { role } = this.#services.settings.of(ROLE_SETTINGS);
		this.#running?.close();
		this.#radio?.sleep();
		this.#role = ROLES.find(({ name }) => name === role) ?? ROLES[0];
		this.#running = this.#role.start(this.#services, this.#radio);
		this.restarted.emit();
	}
}
