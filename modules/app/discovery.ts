import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import { type Publication, Publisher } from "signalbox/net/publisher";
import type { Entity } from "signalbox/roles/role";
import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { Folder } from "signalbox/system/files";
import { freezeGenerators } from "signalbox/system/generators";
import { boardEntities } from "./board-entities";
import type { Core } from "./core";

const FOLDER = "announced";
const FORMAT_VERSION = "1";

/**
 * Announces the board's and its role's entities to Home Assistant. A file for each device lists
 * what the broker may hold of it, so that what has gone is withdrawn, even after a restart.
 */
export class Discovery extends Publisher<string> {
	readonly #app: Core;

	constructor(app: Core) {
		super(app);
		this.#app = app;
		app.roles.restarted.subscribe(this.followRole, this);
		app.settings.changed.subscribe(this.onSettings, this);
		this.followRole();
	}

	protected subjects(): string[] {
		const { identity, roles } = this.#app;
		const announced = new Folder(FOLDER).list();
		return [...new Set([identity.name, ...(roles.running.home?.ids() ?? []), ...announced])];
	}

	*publicationsOf(device: string): Generator<Publication | undefined> {
		const entities = this.entitiesOf(device);
		if (!entities) return;
		const wanted: string[] = [];
		for (const entity of entities) {
			wanted.push(pathOf(entity));
			yield undefined;
		}
		const announced = readList(device);
		const added = wanted.filter((path) => !announced.includes(path));
		const gone = announced.filter((path) => !wanted.includes(path));
		if (added.length > 0) writeList(device, [...announced, ...added]);
		for (const path of gone)
			yield { topic: topicOf(device, path), text: "", retain: true, confirmed: true };
		if (gone.length > 0) writeList(device, wanted);
		for (const entity of this.entitiesOf(device) ?? []) {
			// One that has come meanwhile is not on the list yet, and gets another round.
			if (!wanted.includes(pathOf(entity))) continue;
			const topic = topicOf(device, pathOf(entity));
			yield { topic, text: JSON.stringify(entity.config), retain: true };
		}
	}

	private entitiesOf(device: string): Iterable<Entity> | undefined {
		const { settings, identity, roles } = this.#app;
		const { home, isIdle } = roles.running;
		if (!settings.get(MQTT_SETTINGS, "mqtt.discovery")) return [];
		if (device === identity.name) return boardEntities(this.#app);
		if (isIdle) return undefined;
		return home?.ids().includes(device) ? home.entitiesOf(device) : [];
	}

	private followRole(): void {
		this.#app.roles.running.home?.changed.subscribe(this.onDevice, this);
		this.publishAll();
	}

	private onDevice(device: string | undefined): void {
		if (device === undefined) this.publishAll();
		else this.publish(device);
	}

	private onSettings(paths: readonly string[]): void {
		if (paths.includes("wifi.hostname")) this.publishAll();
	}
}

function pathOf({ component, key }: Entity): string {
	return `${component}/${key}`;
}

function topicOf(device: string, path: string): string {
	return `homeassistant/${path.replace("/", `/${device}/`)}/config`;
}

function readList(device: string): string[] {
	const folder = new Folder(FOLDER);
	const size = folder.size(device);
	if (size === 0) return [];
	const [version, ...paths] = (decodeUtf8(folder.read(device, 0, size)) ?? "").split("\n");
	return version === FORMAT_VERSION ? paths : [];
}

function writeList(device: string, paths: readonly string[]): void {
	const folder = new Folder(FOLDER);
	if (paths.length === 0) folder.delete(device);
	else folder.write(device, 0, encodeUtf8([FORMAT_VERSION, ...paths].join("\n")));
}

freezeGenerators(Discovery.prototype.publicationsOf);
