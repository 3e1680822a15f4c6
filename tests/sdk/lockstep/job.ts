import { World } from "../../../simulator/world";
import { onXs } from "./engine";

/** Runs one of main.js's jobs that ends within a turn, and returns what it reports. */
export function runJob(...job) {
	const world = new World();
	const reports = [];
	const onReport = (value) => reports.push(value);
	world.addBoard({ id: "job", engine: onXs("heltec-v2", { onReport }, { job }) });
	world.run(0);
	return reports[0];
}
