import device from "embedded:provider/builtin";
import keyValue from "embedded:storage/key-value";
import config from "mc/config";
import { startApp } from "signalbox/roles/app";
import { startConsole } from "signalbox/roles/console";
import { FrontPanel } from "signalbox/roles/front-panel";
import { InfoBoards } from "signalbox/roles/info-boards";
import { bridgeToMqtt } from "signalbox/roles/mqtt-bridge";
import { PowerSaver } from "signalbox/roles/power-saver";
import { startTimeSources } from "signalbox/roles/time-sources";
import { startWebInterface } from "signalbox/roles/web-interface";
import type { Device } from "signalbox/system/board";

export default function main(): void {
	const app = startApp((device as unknown as Device).board, keyValue.open({ path: "signalbox" }));
	const { mode } = app.life;
	if (mode !== "safe") {
		app.roles.start();
		new PowerSaver(app);
	}
	if (mode === "normal") {
		startTimeSources(app);
		bridgeToMqtt(app);
		app.boards = new InfoBoards(app);
		app.panel = new FrontPanel(app);
	}
	if (mode !== "background") {
		startWebInterface(app, Number(config.httpPort));
		startConsole(app, Number(config.telnetPort));
	}
}
