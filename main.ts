import device from "embedded:provider/builtin";
import keyValue from "embedded:storage/key-value";
import config from "mc/config";
import { startFrontPanel } from "signalbox/roles/front-panel";
import { RoleRunner } from "signalbox/roles/role-runner";
import { startServices } from "signalbox/roles/services";
import { startWebInterface } from "signalbox/roles/web-interface";
import type { Device } from "signalbox/system/board";

export default function main(): void {
	const { board } = device as unknown as Device;
	const services = startServices(board, keyValue.open({ path: "signalbox" }));
	const roles = new RoleRunner(services);
	startFrontPanel(services, roles);
	startWebInterface(services, roles, Number(config.httpPort));
}
