import assert from "node:assert/strict";
import { test } from "node:test";
import { modulesOn } from "../helpers/rig";
import { shows } from "../helpers/screen";

test("a page may have one plain line, or none, from the start or later", () => {
	const { world, board, content } = modulesOn(`
		import device from "embedded:provider/builtin";
		import { openPanel } from "signalbox/display/panel-list";
		import { Screen } from "signalbox/display/screen";
		import { Clock } from "signalbox/system/clock";
		import { openOutput } from "signalbox/system/io";
		import { openDesk, Pane } from "signalbox/ui/pane";
		import { rowsPage } from "signalbox/ui/rows";
		export const content = { rows: ["First"] };
		const clock = new Clock();
		openOutput(device.board.peripheralPower, 0);
		const screen = new Screen([openPanel("ssd1306-128x64", device.board.display)], clock);
		const page = rowsPage("Test", () => content.rows, { changesIn: () => 100 });
		new Pane(openDesk(screen, clock)).open(page, { left: 0, top: 0, width: 128, height: 64 });`);
	for (const rows of [["First"], [], ["Second"], ["First", "Second"], []]) {
		content.rows = rows;
		world.run(900);
		assert.deepEqual(
			["First", "Second"].filter((text) => shows(board.picture(), text)),
			rows,
		);
	}
});
