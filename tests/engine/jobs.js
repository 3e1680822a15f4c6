// Runs on xsnap.
import "./built-ins.js";
import device from "embedded:provider/builtin";
import keyValue from "embedded:storage/key-value";
import { call, unmetered } from "lockstep/link";
import { serve } from "lockstep/serve";
import {
	AirtimeLedger,
	Clock,
	findRegion,
	LoRaWanDevice,
	openRadio,
} from "signalbox/lorawan/index";
import * as mesh from "signalbox/mesh/frames";
import { decodeBatch, encodeBatch } from "signalbox/meter/batch";
import { TelegramReader } from "signalbox/meter/telegram-reader";
import { HeadParser } from "signalbox/web/head-parser";

const report = (value) => call("test", "report", value);

serve({
	lorawan(keys, count) {
		const [store, clock] = [keyValue.open({ path: "engine" }), new Clock()];
		let [stack, left] = [undefined, count];
		const send = () =>
			left-- > 0 && stack.send(1, new Uint8Array(20), { confirmed: true, onDone: send });
		const onDownlink = ({ payload }) => report(payload.toHex());
		const radio = openRadio(device.board.radio, {
			onReady() {
				const airtime = new AirtimeLedger(clock, store);
				stack = new LoRaWanDevice({
					radio,
					store,
					clock,
					airtime,
					region: findRegion("EU868"),
					keys,
					onJoined: send,
					onDownlink,
				});
				stack.join();
			},
		});
	},
	meshBeacon(bytes) {
		const frame = mesh.decodeFrame(new Uint8Array(bytes));
		report(
			mesh
				.encodeFrame({ ...frame, body: mesh.encodeRoutes(mesh.decodeRoutes(frame.body)) })
				.toHex(),
		);
	},
	encodeBatch: (batch) => report(encodeBatch(batch).toHex()),
	decodeBatch(bytes) {
		const { energy, power, ...header } = decodeBatch(new Uint8Array(bytes));
		unmetered(() =>
			report({ ...header, energy: [...energy], power: power.map((phase) => [...phase]) }),
		)();
	},
	telegram(bytes) {
		const reader = new TelegramReader(() => 0, report);
		reader.push(new Uint8Array(bytes));
	},
	httpHead(bytes) {
		const parser = new HeadParser();
		parser.push(new Uint8Array(bytes));
		report([parser.head.path, parser.head.contentLength]);
	},
});
