import { el, update } from "../../dom";
import { api, whenReady } from "../api";
import type { Control } from "../control";
import { board, fieldAt, type Section, sectionsOf, setting } from "../schema";
import { settingsForm } from "../settings-form";
import type { View } from "../status";
import { button, card, Outcome, row } from "../widgets";
import { tiles } from "./readings";

interface Found {
	readonly kind: string;
	readonly address: string;
	readonly pin?: number;
}

/** Such as "sensor2". Undefined for a section that is no sensor's. */
function groupOf({ fields }: Section): string | undefined {
	return Object.keys(fields)
		.find((path) => path.endsWith(".kind"))
		?.split(".")[0];
}

function titleOf(kind: string): string {
	const field = fieldAt("sensor.kind");
	return field?.titles?.[field.choices?.indexOf(kind) ?? 0] ?? kind;
}

/** One that is there without an address gets it, and any other takes the first free place. */
function placeFor({ kind, address, pin }: Found, groups: readonly string[]): string | undefined {
	const isAlike = (group: string): boolean =>
		setting(`${group}.kind`) === kind && (pin === undefined || setting(`pins.${group}`) === pin);
	const withAddress = (wanted: string): string | undefined =>
		groups.find((group) => isAlike(group) && setting(`${group}.address`) === wanted);
	return (
		withAddress(address) ?? withAddress("") ?? groups.find((group) => !setting(`${group}.kind`))
	);
}

/** For the wizard: it fills the first sensor that answers into the form of sensor 1. */
export function findButton(controls: readonly Control[]): HTMLElement {
	const outcome = new Outcome();
	const fill = (path: string, text: string): void =>
		controls.find((control) => control.path === path)?.type(text);
	async function scan(): Promise<string> {
		outcome.say("Looking…");
		const [found] = await whenReady<Found[]>("/api/sensors/scan");
		if (!found) return "Nothing answers on I²C. Choose the sensor from the list.";
		fill("sensor.kind", found.kind);
		fill("sensor.address", found.address);
		return "Found.";
	}
	return row(
		button("Look for one on I²C", () => outcome.of(scan)),
		outcome.element,
	);
}

function scanCard(groups: readonly string[], onAdded: () => void): HTMLElement {
	const [list, outcome] = [el("div"), new Outcome()];

	async function add(found: Found): Promise<string> {
		const { kind, address, pin } = found;
		const group = placeFor(found, groups);
		if (!group) throw new Error(`a board takes ${groups.length} sensors: remove one first.`);
		const changes = { [group]: { kind, address }, pins: { [group]: pin ?? null } };
		board.values = await api("PATCH", "/api/settings", changes);
		onAdded();
		return `Added as sensor ${groups.indexOf(group) + 1}.`;
	}

	async function scan(): Promise<string> {
		outcome.say("Looking…");
		const all = await whenReady<Found[]>("/api/sensors/scan");
		const offer = (found: Found): HTMLElement =>
			row(
				button(`Add ${titleOf(found.kind)} (${found.address})`, () => outcome.of(() => add(found))),
			);
		list.replaceChildren(...all.map(offer));
		return all.length > 0 ? "" : "None answers. Check the wires, or choose one below.";
	}

	const help = "It looks on I²C, and for DS18B20s on each pin that one is set up on.";
	const find = button("Find sensors", () => outcome.of(scan), "");
	return card("Find", el("p", { class: "empty" }, help), list, row(find, outcome.element));
}

export function sensorsView(): View {
	const sections = sectionsOf("sensors");
	const groups = sections.flatMap((section) => groupOf(section) ?? []);
	const list = el("div", { class: "tiles" });
	const readings = card("Readings", list);
	const forms = sections.map(formOf);

	function formOf(section: Section): HTMLElement {
		return settingsForm(section, { onSaved: showUsed });
	}

	/** Of the sensors that are not used, only the first is offered. */
	function showUsed(): void {
		const free = groups.filter((group) => !setting(`${group}.kind`));
		for (const [index, section] of sections.entries())
			forms[index].hidden = free.slice(1).includes(groupOf(section) ?? "");
	}

	function renewForms(): void {
		for (const [index, section] of sections.entries()) {
			const form = formOf(section);
			forms[index].replaceWith(form);
			forms[index] = form;
		}
		showUsed();
	}

	showUsed();
	return {
		cards: [readings, scanCard(groups, renewForms), ...forms],
		onStatus(status) {
			readings.hidden = status.readings.length === 0;
			update(list, tiles(status.readings));
		},
	};
}
