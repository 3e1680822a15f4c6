// The worst turn of each role at its work, first while the page is used and a text scrolls, and then unwatched.
import assert from "node:assert/strict";
import { WebSocket } from "ws";
import { World } from "../../../simulator/world";
import { newBoard } from "../../chip/bench";
import { useThePage } from "../../chip/load";
import { COMMON, ROLES, TEXT } from "../../experiments/roles-at-work";
import { basic } from "../../helpers/rig";
import { printTable } from "../table";
import { asJourney, busiestFunctions, MODEL, rounded, symbols } from "./counting";

const TARGET = 1_000_000;
const FLASH_FUNCTION = /^(?:spi_flash_|esp_flash_|lfs_)/;
const STARTING_MS = 5000;
const WATCHED_MS = 10_000;
const CLIENTS = 2;
/** Long enough for a meter's batch. */
const UNWATCHED_MINUTES = 6;

async function boardAtWork(t, role) {
	const world = new World();
	const { settings, page = "Message", prepare, act } = ROLES[role](world);
	const all = { ...COMMON, role, ...settings, "mqtt.host": "", "display.message": TEXT };
	const chip = await newBoard(t, MODEL, { world, id: "board", wiredFor: all });
	chip.board.role = all.role;
	await chip.setUp(all);
	await chip.connectBroker();
	await prepare?.(chip);
	await chip.pass(STARTING_MS);
	await chip.request("POST", "/api/display", { page });
	return { chip, act: () => act?.(chip) };
}

async function watch(chip, act) {
	const headers = { Authorization: basic(chip.password) };
	const live = new WebSocket(`ws://${chip.address}/api/live`, { headers });
	const end = chip.world.time.now + WATCHED_MS;
	await act();
	await useThePage(chip, CLIENTS, () => chip.world.time.now < end);
	assert.equal(live.readyState, WebSocket.OPEN);
	live.close();
}

async function leaveAlone(chip, act) {
	for (let minute = 0; minute < UNWATCHED_MINUTES; minute++) {
		await act();
		await chip.pass(60_000);
	}
}

/** The worst turn that uses the flash, the worst of the others, and how many of those miss the target. */
function worstTurns() {
	const none = { instructions: 0, places: new Map() };
	const seen = { withFlash: none, without: none, count: 0, overTarget: 0 };
	const onTurn = (turn) => {
		const { instructions, places } = turn;
		if (instructions > 0) seen.count++;
		if (instructions < TARGET / 2) return;
		const usesFlash = symbols.ranking(places).some(([name]) => FLASH_FUNCTION.test(name));
		const kind = usesFlash ? "withFlash" : "without";
		if (instructions > seen[kind].instructions) seen[kind] = turn;
		if (!usesFlash && instructions > TARGET) seen.overTarget++;
	};
	return { seen, onTurn };
}

async function rowOf(t, role) {
	const { chip, act } = await boardAtWork(t, role);
	const { without, withFlash, count, overTarget } = await turnsOf(chip, act);
	assert.deepEqual((await chip.status()).faults, []);
	const cells = (turn) => [rounded(turn.instructions), busiestFunctions(turn)];
	return [role, `${overTarget} of ${count}`, ...cells(without), ...cells(withFlash)];
}

async function turnsOf(chip, act) {
	const { seen, onTurn } = worstTurns();
	chip.board.startProfile(symbols).onTurn = onTurn;
	await watch(chip, act);
	chip.board.endProfile();
	// A still display lets the emulator hurry. A change of settings is measured by itself, in work.ts.
	await chip.patch({ display: { on: false } });
	await chip.pass(1000);
	chip.board.startProfile(symbols).onTurn = onTurn;
	await leaveAlone(chip, act);
	chip.board.endProfile();
	return seen;
}

export async function measureTurns() {
	const rows = [];
	// A card's work is done by a task of its own.
	for (const role of Object.keys(ROLES).filter((name) => !name.endsWith("with a card")))
		rows.push(await asJourney((t) => rowOf(t, role)));
	printTable(`The worst turns on the image, against a target of ${rounded(TARGET)}`, [
		[
			"Role",
			"Over it without flash",
			"Worst without flash",
			"Most in",
			"Worst with flash",
			"Most in",
		],
		...rows,
	]);
}
