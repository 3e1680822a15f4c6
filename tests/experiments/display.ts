import { factoryBoard, modulesOn } from "../helpers/rig";

const PROGRAM = `
	export { default as provider } from "embedded:provider/builtin";
	export { openPanel } from "signalbox/display/panel-list";
	export { Screen } from "signalbox/display/screen";
	export { Clock } from "signalbox/system/clock";
	export { openOutput } from "signalbox/system/io";
	export { Marquee } from "signalbox/ui/marquee";
	export { openDesk } from "signalbox/ui/pane";`;
const TEXT = "The quick brown fox jumps over the lazy dog. ".repeat(3);

/** A bare screen with lines of 8 pixels, each given as its top and how it moves. */
export function marquees(lines) {
	const { world, board, provider, ...ui } = modulesOn(PROGRAM);
	const clock = new ui.Clock();
	ui.openOutput(provider.board.peripheralPower, 0);
	const panel = ui.openPanel("ssd1306-128x64", provider.board.display);
	const screen = new ui.Screen([panel], clock);
	const { application, fonts } = ui.openDesk(screen, clock);
	for (const { top, ...content } of lines) {
		const marquee = new ui.Marquee({ left: 0, top, width: 128 }, fonts.small, clock);
		application.add(marquee.content);
		marquee.show({ text: TEXT, ...content });
	}
	world.run(1600);
	return { world, board, screen, panel };
}

/** Over ten seconds of scrolling. */
export function scrollingCost(tops) {
	const { world, board, screen } = marquees(tops.map((top) => ({ top })));
	const first = screen.revision;
	let [worst, bytes] = [0, board.counters.i2cBytes];
	for (const end = world.time.now + 10_000; world.time.now < end; ) {
		const { revision } = screen;
		world.runUntil(() => screen.revision > revision);
		worst = Math.max(worst, board.counters.i2cBytes - bytes);
		bytes = board.counters.i2cBytes;
	}
	return { worst, framesPerSecond: (screen.revision - first) / 10 };
}

/** Bytes in each second of an hour, on a page of the firmware. */
export function pageCost(page, settings = {}) {
	const { world, board, request, show } = factoryBoard({
		settings: { role: "station", ...settings },
	});
	request("PUT", "/api/time", { now: Date.UTC(2026, 0, 15, 8, 30) });
	show(page);
	return Array.from({ length: 3600 }, () => {
		const before = board.counters.i2cBytes;
		world.run(1000);
		return board.counters.i2cBytes - before;
	});
}
