import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { encodePcap } from "../../simulator/air/pcap";
import { needs, TSHARK } from "../helpers/programs";
import { provisionedBoard } from "../helpers/rig";

test("Wireshark reads the capture, verifies the MIC and decrypts", needs(TSHARK, "tshark"), (t) => {
	const { world, device } = provisionedBoard();
	device.queue.push({ port: 1, hex: "4869" });
	world.run(20_000);
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	t.after(() => rmSync(folder, { recursive: true }));
	const capture = join(folder, "air.pcap");
	writeFileSync(
		capture,
		encodePcap(
			world.air.recent.map(({ signal }) => signal),
			0,
		),
	);

	const { devAddr, nwkSKey, appSKey } = device.session;
	const keys = [Buffer.from(devAddr, "hex").reverse(), nwkSKey, appSKey, Buffer.alloc(8)];
	const table = keys.map((bytes) => `"${bytes.toString("hex")}"`).join();
	const fields = ["mhdr.mtype", "join_request.deveui", "mic.status", "frmpayload_decrypted"];
	const output = execFileSync(
		TSHARK,
		["-n", "-r", capture, "-o", `uat:encryption_keys_lorawan:${table}`, "-T", "fields"].concat(
			fields.flatMap((field) => ["-e", `lorawan.${field}`]),
		),
		{ encoding: "utf8", stdio: "pipe" },
	);
	const [request, accept, uplink, downlink] = output.split("\n").map((line) => line.split("\t"));
	assert.deepEqual([request[0], request[1].replaceAll(":", "")], ["0", device.devEui]);
	assert.equal(accept[0], "1");
	assert.deepEqual(uplink, ["2", "", "1", "0102018c"]);
	assert.deepEqual(downlink, ["3", "", "1", "4869"]);
});
