import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { Device } from "./device";
import type { NetworkServer } from "./server";

const FILE_VERSION = 1;

/** Keeps the network's sessions in a file, so that boards whose flash is kept need no new join. */
export function keepDevices(network: NetworkServer, file: string): void {
	try {
		const { version, devices } = existsSync(file)
			? JSON.parse(readFileSync(file, "utf8"))
			: { version: FILE_VERSION, devices: [] };
		if (version !== FILE_VERSION) throw new Error(`it has format ${version}`);
		for (const saved of devices as Device[]) {
			const device = network.devices.find(({ devEui }) => devEui === saved.devEui);
			Object.assign(device ?? network.register(saved), saved);
		}
	} catch (error) {
		throw new Error(`${file} is not a network's state: ${(error as Error).message}`);
	}
	network.onChange = () => {
		const devices = network.devices.map((all) => ({ ...all, uplinks: all.uplinks.slice(-1) }));
		writeFileSync(`${file}.new`, JSON.stringify({ version: FILE_VERSION, devices }));
		renameSync(`${file}.new`, file);
	};
}
