import { pageCost, scrollingCost } from "../experiments/display";
import { CHIPS } from "../helpers/lorawan";
import { spiCost } from "../helpers/radios";
import { printTable } from "./table";

const [one, two] = [[0], [0, 56]].map(scrollingCost);
const clock = pageCost("Clock").sort((a, b) => a - b);
const mean = clock.reduce((sum, bytes) => sum + bytes) / clock.length;

printTable("I²C bytes, counted by the SSD1306 model", [
	["Screen", "Bytes", "Frames a second"],
	["Unchanged, in an hour", Math.max(...pageCost("Board")), ""],
	["One 8-pixel line scrolling, worst frame", one.worst, one.framesPerSecond],
	["Lines at top and bottom, worst frame", two.worst, two.framesPerSecond],
	["Clock, mean second of an hour", mean.toFixed(1), ""],
	["Clock, worst second without a new minute", clock.at(-61), ""],
	["Clock, worst second", clock.at(-1), ""],
]);

printTable("SPI transactions for a 255-byte packet", [
	["Board", "To send", "To read"],
	...CHIPS.map((model) => [model, ...Object.values(spiCost(model))]),
]);
