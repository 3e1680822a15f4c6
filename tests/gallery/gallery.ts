// Draws every scene through Piu and the real panel driver. It runs in Node and on XS.

import { SSD1306 } from "signalbox/display/ssd1306";
import type { Board } from "signalbox/system/board";
import type { Clock } from "signalbox/system/clock";
import { openOutput } from "signalbox/system/io";
import { Carousel } from "signalbox/ui/carousel";
import Timer from "timer";
import { createScenes } from "./scenes";

const SETTLE_MS = 150;
/** Longer than a marquee's pause, after which it looks at the clock again. */
const SCROLL_MS = 1800;

/** Calls `onScene` while each scene stands still on the panel. */
export function runGallery(
	board: Board,
	onScene: (name: string) => void,
	onDone: () => void,
): void {
	let now = 0;
	const clock = { now: () => now } as Clock;
	const scenes = createScenes(clock);
	let index = 0;

	function showScene(): void {
		const { name, page, elapsed } = scenes[index];
		carousel.setPages(scenes.slice(index, index + 3).map((scene) => scene.page));
		carousel.show(page);
		Timer.set(() => {
			now += elapsed ?? 0;
			Timer.set(
				() => {
					onScene(name);
					if (index === scenes.length - 1) return onDone();
					index++;
					showScene();
				},
				elapsed ? SCROLL_MS : SETTLE_MS,
			);
		}, SETTLE_MS);
	}

	if (board.peripheralPower) openOutput(board.peripheralPower, 0);
	const screen = new SSD1306({ ...board.display, onReady: showScene });
	const carousel = new Carousel({ screen, clock, indicators: () => scenes[index].indicators });
}
