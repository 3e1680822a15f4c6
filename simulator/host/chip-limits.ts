// The limits that the ESP32 build is given, read from its own files so that the stand-ins follow them.

import { readFileSync } from "node:fs";
import { inProject } from "../../tools/paths";

const read = (path: string): string => readFileSync(inProject("modules/esp32", path), "utf8");
const options = read("flash-4mb/sdkconfig/sdkconfig.defaults");

function option(name: string, inTheSdk: number): number {
	return Number(new RegExp(`^CONFIG_${name}=(\\d+)`, "m").exec(options)?.[1] ?? inTheSdk);
}

/** Of the queue in which interrupts and other tasks leave their messages for XS. */
export const QUEUE_LENGTH: number =
	JSON.parse(read("manifest.json")).defines.task?.queueLength ?? 10;
export const MAX_ACTIVE_TCP = option("LWIP_MAX_ACTIVE_TCP", 8);
export const SEGMENT_BYTES = option("LWIP_TCP_MSS", 1436);
export const SEND_BUFFER = option("LWIP_TCP_SND_BUF_DEFAULT", 8192);
export const RECEIVE_WINDOW = option("LWIP_TCP_WND_DEFAULT", 8192);
