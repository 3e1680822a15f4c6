import device from "embedded:provider/builtin";
import keyValue from "embedded:storage/key-value";
import config from "mc/config";
import { startApp } from "signalbox/app/app";
import { startCard } from "signalbox/app/card-recorder";
import { startConsole } from "signalbox/app/console";
import { FrontPanel } from "signalbox/app/front-panel";
import { bridgeToMqtt } from "signalbox/app/mqtt-bridge";
import { PowerSaver } from "signalbox/app/power-saver";
import { startTimeSources } from "signalbox/app/time-sources";
import { startWebInterface } from "signalbox/app/web-interface";
import type { Device } from "signalbox/system/board";

export default function main(): void {
	const app = startApp((device as unknown as Device).board, keyValue.open({ path: "signalbox" }));
	const { mode } = app.life;
	if (mode !== "safe") {
		app.roles.start();
		app.card = startCard(app);
		new PowerSaver(app);
		bridgeToMqtt(app);
	}
	if (mode === "normal") {
		startTimeSources(app);
		app.boards = app.roles.startBoards();
		app.panel = new FrontPanel(app);
	}
	if (mode !== "background") {
		startWebInterface(app, Number(config.httpPort));
		startConsole(app, Number(config.telnetPort));
	}
}
