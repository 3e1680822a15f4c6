import { boardDevice } from "signalbox/links/home/board-device";
import {
	type SensorState,
	sensorEntities,
	statePublication,
} from "signalbox/links/home/sensor-topics";
import { type Publication, Publisher } from "signalbox/net/publisher";
import type { Entity, HomeDevices, Using } from "signalbox/roles/role";
import { freezeGenerators } from "signalbox/system/generators";
import { Signal } from "signalbox/system/signal";
import type { News, Sensors } from "./sensors";

export const HOME_USES = Object.freeze([
	"backlog",
	"board",
	"faults",
	"identity",
	"mqtt",
	"network",
] as const);

/** The sensors in Home Assistant, whenever the board itself is on a broker. */
export class SensorHome extends Publisher<"state"> implements HomeDevices {
	readonly changed = new Signal<string | undefined>();
	protected readonly sensors: Sensors;
	readonly #services: Using<typeof HOME_USES>;

	constructor(services: Using<typeof HOME_USES>, sensors: Sensors) {
		super(services);
		this.#services = services;
		this.sensors = sensors;
		sensors.news.subscribe(this.onNews, this);
	}

	ids(): string[] {
		return [`${this.#services.identity.name}_sensors`];
	}

	entitiesOf(): Iterable<Entity> {
		return sensorEntities(boardDevice(this.#services), this.mqtt.base, this.state, this.sleeps);
	}

	*publicationsOf(): Generator<Publication> {
		// Before the first round, every reading would count as missing.
		if (this.sensors.hasMeasured && this.sensors.readings.length > 0)
			yield statePublication(this.mqtt.base, this.state);
	}

	protected get state(): SensorState {
		return { readings: this.sensors.readings };
	}

	protected get sleeps(): boolean {
		return false;
	}

	protected subjects(): "state"[] {
		return ["state"];
	}

	protected onNews(_news: News): void {
		this.publish("state");
	}
}

freezeGenerators(SensorHome.prototype.publicationsOf);
