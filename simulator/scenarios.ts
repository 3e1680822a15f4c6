import type { Board, BoardOptions } from "./board";
import { HOME_WIFI_SETTINGS, loRaWanSettings, type World } from "./world";

/** Adds a board with the model and flash file that the command line asks for. */
export type AddBoard = (options: Pick<BoardOptions, "id" | "settings">) => Board;
export type Scenario = (world: World, addBoard: AddBoard) => void;

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
	lorawan(world, addBoard) {
		const device = world.registerDevice("sensor");
		addBoard({ id: "sensor", settings: { ...loRaWanSettings(device), ...HOME_WIFI_SETTINGS } });
	},

	/** The network knows a device, whose keys are waiting to be typed in. */
	factory(world, addBoard) {
		world.registerDevice("new");
		addBoard({ id: "new" });
	},
};
