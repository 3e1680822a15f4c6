import assert from "node:assert/strict";
import { test } from "node:test";
import { marquees, pageCost, scrollingCost } from "../experiments/display";
import { asText } from "../helpers/gallery";
import { factoryBoard, provisionedBoard } from "../helpers/rig";
import { isDark, scrollOffset, shows } from "../helpers/screen";

const SPI_PINS = { "pins.panelSelect": 17, "pins.panelCommand": 22, "pins.panelReset": 23 };
const PANELS = [
	...[
		"ssd1306-128x64",
		"ssd1306-128x32",
		"ssd1306-64x48",
		"sh1106-128x64",
		"sh1107-128x128",
	].flatMap((panel) => [
		[panel, "i2c"],
		[panel, "spi"],
	]),
	["ssd1325-128x64", "spi"],
	["max7219-32x8", "spi"],
	["max7219-128x8", "spi"],
];

for (const [panel, bus] of PANELS) {
	test(`a ${panel} on ${bus} flips, inverts and goes off, while the radio joins`, () => {
		const settings = {
			"display.panel": panel,
			"display.bus": bus,
			...SPI_PINS,
			"display.message": "Hi",
		};
		const { world, board, device, patch, show, status } = provisionedBoard({ settings });
		world.run(10_000);
		patch({ display: { message: "" } });
		patch({ display: { clock: true } });
		const look = (display) => {
			patch({ display });
			world.run(100);
			return board.picture();
		};
		// The start of a minute, so that the picture stands still for a second.
		world.run(60_000 - (status().time.now % 60_000));
		const plain = show("Clock");
		assert.ok(shows(plain, "08:01") && device.uplinks.length > 0, asText(plain));
		assert.equal(
			asText(look({ flip: true })),
			asText({ ...plain, pixels: plain.pixels.toReversed() }),
		);
		assert.equal(
			asText(look({ flip: false, invert: true })),
			asText({ ...plain, pixels: plain.pixels.map((lit) => 1 - lit) }),
		);
		look({ contrast: 255 });
		assert.ok(board.machine.circuit.panels.models[0].contrast >= 127);
		assert.ok(isDark(look({ on: false })));
	});
}

test("scrolling keeps to its bytes and its 30 frames a second", () => {
	const [one, two] = [[0], [0, 56]].map(scrollingCost);
	assert.ok(one.worst <= 138 && two.worst <= 276, `${one.worst} and ${two.worst}`);
	assert.ok([one, two].every(({ framesPerSecond }) => Math.abs(framesPerSecond - 30) < 0.3));
});

test("a ticking clock costs 60 bytes a second at most", () => {
	const seconds = pageCost("Clock");
	assert.ok(seconds.reduce((sum, bytes) => sum + bytes) / seconds.length <= 60);
});

test("marquees move by elapsed time at their own speeds, however far the bus is behind", () => {
	const texts = [0, 1, 2, 3, 4, 5, 6, 7].map((line) =>
		Array.from({ length: 50 }, (_, at) => 100 * line + at).join(" "),
	);
	const { world, board } = marquees(
		texts.map((text, line) => ({ top: 8 * line, text, speed: line ? 90 : 15 })),
	);
	board.machine.loop.stall(2000);
	world.run(3900);
	const [slow, fast] = [0, 7].map((line) => scrollOffset(board.picture(), texts[line]));
	assert.ok(Math.abs(slow - 60) <= 2 && Math.abs(fast - 360) <= 8, `${slow} and ${fast}`);
	assert.ok(board.machine.circuit.i2cBusyUntil - world.time.now < 30);
});

test("no timer runs for text that fits, or that has scrolled once", () => {
	const idle = marquees([]).board.machine.loop.timers;
	const { world, board } = marquees([
		{ top: 0, text: "Short" },
		{ top: 8, motion: "once" },
	]);
	assert.ok(board.machine.loop.timers > idle);
	world.run(30_000);
	assert.equal(board.machine.loop.timers, idle);
});

test("an SSD1306 scrolls by itself at no cost, and is whole again afterwards", () => {
	const { world, board, panel } = marquees([{ top: 0, text: "Rolling" }]);
	const still = asText(board.picture());
	panel.startScrolling(0, 0, "left");
	world.run(10);
	const bytes = board.counters.i2cBytes;
	world.run(700);
	assert.ok(asText(board.picture()) !== still && board.counters.i2cBytes === bytes);
	panel.stopScrolling();
	world.run(100);
	assert.equal(asText(board.picture()), still);
});

test("the display times out though messages come, and a press only wakes it", () => {
	const { world, board, device, press } = provisionedBoard({
		settings: { "display.timeout": 60, "lorawan.interval": 20 },
	});
	world.run(30_000);
	device.queue.push({ hex: "4869" });
	world.run(29_000);
	assert.ok(!isDark(board.picture()));
	world.run(2000);
	assert.ok(isDark(board.picture()));
	press();
	assert.ok(shows(board.picture(), "Hi"));
});

test("the picture shifts each minute, and pages turn by themselves with a slide", () => {
	const { world, board, patch, status } = factoryBoard({
		settings: { "display.message": "Hi", "display.shift": true, role: "station" },
	});
	const places = new Set();
	for (let minute = 0; minute < 6; minute++) {
		world.run(minute ? 60_000 : 1000);
		places.add(board.picture().pixels.indexOf(1));
	}
	assert.equal(places.size, 6);
	const { page } = status().display;
	patch({ display: { advance: 5 } });
	const frames = new Set(
		Array.from({ length: 550 }, () => {
			world.run(10);
			return asText(board.picture());
		}),
	);
	assert.ok(status().display.page !== page && frames.size > 5);
});

test("an encoder turns the pages both ways, and an RGB LED shows the state", () => {
	const pins = { "pins.encoderA": 13, "pins.encoderB": 17, "pins.rgb": 22 };
	const { world, board, status } = provisionedBoard({ settings: pins });
	world.run(10_000);
	const pages = [true, true, false, false, false].map((clockwise) => {
		board.machine.circuit.turnEncoder(clockwise);
		world.run(300);
		return status().display.page;
	});
	assert.deepEqual(pages, ["Network", "Message", "Network", "LoRaWAN", "Board"]);
	assert.deepEqual([board.circuit.rgb, board.circuit.ledLit], [0x000600, false]);
	board.parts.radio = false;
	world.run(100_000);
	assert.deepEqual([board.circuit.rgb, board.circuit.ledLit], [0x180000, true]);
});

test("three of the largest panels, drawn while the loop stalls, never fill the queue of messages", () => {
	const { world, board, status, request } = provisionedBoard({
		settings: {
			"display.panel": "sh1107-128x128",
			"display.second": "clock",
			"display.third": "departures",
			"pins.panelData": 13,
			"pins.panelClock": 17,
		},
	});
	for (let turn = 0; turn < 100; turn++) {
		if (turn % 10 === 9) request("POST", "/api/display", { input: "next" });
		board.machine.loop.stall(100);
		world.run(105);
	}
	assert.deepEqual([status().faults, board.starts], [[], 1]);
});
