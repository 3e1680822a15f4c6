// Joins a LoRaWAN network, sends a count each minute and traces what comes back.
import device from "embedded:provider/builtin";
import keyValue from "embedded:storage/key-value";
import {
	AirtimeLedger,
	Clock,
	findRegion,
	LoRaWanDevice,
	openRadio,
} from "signalbox/lorawan/index";
import type { Region } from "signalbox/lorawan/region";
import type { Device } from "signalbox/system/board";
import Timer from "timer";

const KEYS = {
	devEui: "0000000000000001",
	joinEui: "0000000000000000",
	appKey: "00112233445566778899aabbccddeeff",
};

const store = keyValue.open({ path: "counter" });
const clock = new Clock();
const radio = openRadio((device as unknown as Device).board.radio, { onReady: start });
let lorawan: LoRaWanDevice | undefined;
let count = 0;

function start(): void {
	lorawan?.close();
	lorawan = new LoRaWanDevice({
		radio,
		store,
		clock,
		airtime: new AirtimeLedger(clock, store),
		region: findRegion("EU868") as Region,
		keys: KEYS,
		onDownlink: ({ port, payload }) => trace(`port ${port}: ${payload.toHex()}\n`),
	});
	lorawan.join();
}

Timer.repeat(() => {
	if (lorawan?.joined && lorawan.waitFor(1) === 0) lorawan.send(1, Uint8Array.of(count++));
}, 60_000);
