// Draws every scene through Piu and the real panel driver. It runs in Node and on XS.
import { openPanel } from "signalbox/display/panel-list";
import { Screen } from "signalbox/display/screen";
import type { Board } from "signalbox/system/board";
import type { Clock } from "signalbox/system/clock";
import { openOutput } from "signalbox/system/io";
import { shareSpi } from "signalbox/system/shared-spi";
import { Carousel } from "signalbox/ui/carousel";
import { openDesk } from "signalbox/ui/pane";
import Timer from "timer";
import { createScenes } from "./scenes";

const SETTLE_MS = 150;
/** Longer than a marquee's pause, after which it looks at the clock again. */
const SCROLL_MS = 1800;
/** As the gallery's board is wired. */
const SELECT_PIN = 17;
const COMMAND_PIN = 22;

/** Calls `onScene` while each scene stands still on the panel. */
export function runGallery(
	board: Board,
	panelName: string,
	onScene: (name: string) => void,
	onDone: () => void,
): void {
	let now = 0;
	const clock = { now: () => now } as Clock;
	const scenes = createScenes();
	let index = 0;

	function showScene(): void {
		const { name, page, elapsed } = scenes[index];
		carousel.place(undefined);
		carousel.setPages([page, ...scenes.slice(0, 2).map((scene) => scene.page)]);
		carousel.show(page);
		carousel.place({ left: 0, top: 0, width: panel.width, height: panel.height });
		const finish = (): void => {
			onScene(name);
			if (++index === scenes.length) onDone();
			else showScene();
		};
		Timer.set(() => {
			now += elapsed ?? 0;
			Timer.set(finish, elapsed ? SCROLL_MS : SETTLE_MS);
		}, SETTLE_MS);
	}

	const { Digital } = board.io;
	const onSpi = /^(?:ssd1325|max7219)/.test(panelName);
	const spi = onSpi && shareSpi(board.radio.spi, Digital)(SELECT_PIN);
	const bus = spi ? { spi, command: { io: Digital, pin: COMMAND_PIN } } : board.display;
	if (board.peripheralPower) openOutput(board.peripheralPower, 0);
	const panel = openPanel(panelName, { ...bus, onReady: showScene });
	const desk = openDesk(new Screen([panel], clock), clock);
	const carousel = new Carousel(desk, () => scenes[index].indicators);
}
