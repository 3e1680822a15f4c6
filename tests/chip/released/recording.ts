import { inProject } from "../../../tools/paths";

/** Where the released main keeps settings and files, on every board. */
export const DATA_ADDRESSES = { nvs: 0x9000, storage: 0x380000 };
export const DATA_PARTITIONS = Object.keys(DATA_ADDRESSES);

/** For each role, the requests whose answers show what is stored. */
export const ANSWERS = {
	sensor: ["/api/backup"],
	station: ["/api/timetable"],
	mesh: ["/api/messages"],
	"meter-receiver": [
		"/api/meters/senders",
		"/api/meters/history.csv?id=a001&from=1768460000&to=1768470000",
	],
};

export const recordingFile = (model) => inProject("tests/chip/released", `${model}.json.gz`);
