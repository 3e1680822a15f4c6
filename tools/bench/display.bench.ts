import { HOME_WIFI_SETTINGS, World } from "../../simulator/world";
import { printTable } from "./table";

const SECONDS = 4;

function bytesPerSecond(message: string): number {
	const world = new World();
	const settings = { ...HOME_WIFI_SETTINGS, "display.message": message };
	const board = world.addBoard({ id: "bench", settings });
	for (let presses = 0; presses < 2; presses++) {
		world.run(2000);
		board.pressButton(100);
	}
	world.run(2000);
	const before = board.counters.i2cBytes;
	world.run(SECONDS * 1000);
	return (board.counters.i2cBytes - before) / SECONDS;
}

printTable("I²C bytes, counted by the SSD1306 model", [
	["Screen", "Bytes a second"],
	["Unchanged", bytesPerSecond("Short")],
	["A 13-pixel line scrolling", bytesPerSecond("The quick brown fox jumps over the lazy dog")],
]);
