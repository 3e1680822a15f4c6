// The desktop build's hardware: the same chip models as in Node, joined to the air of `npm start`.

import config from "mc/config";
import type { Store } from "signalbox/system/store";
import Timer from "timer";
import type { WireFunctions } from "../chips/wire-functions";
import { Bridge } from "./bridge";
import { flash } from "./flash";
import { mirror } from "./mirror";
import {
	accessoriesFor,
	allWireFunctions,
	analogClass,
	Circuit,
	completeBoard,
	digitalClass,
	i2cClass,
	neoPixelClass,
	packScreen,
	pulseWidthClass,
	sensorsFor,
	smBusClass,
	spiClass,
	WIRINGS,
	zeroCounters,
} from "./models";
import { RealTime } from "./scheduler";

export interface Hardware {
	readonly wires: WireFunctions;
	open(name: keyof typeof CLASSES, options: object): object;
	openStore(path: string): Store;
}

const MODEL = "heltec-v2";
const SCREEN_MS = 100;
const STATE_MS = 250;

const counters = zeroCounters();
let mirroredAt = -1;

export const circuit: Circuit = new Circuit({
	wiring: WIRINGS[MODEL],
	scheduler: new RealTime(),
	parts: completeBoard(),
	accessories: accessoriesFor(flash.record("settings")),
	fittedSensors: () => sensorsFor(flash.record("settings")),
	noise: Math.random,
	counters,
	post: (callback) => Timer.set(callback, 0),
	radiate: (signal) => bridge.send({ signal }),
	violation: (message) => {
		trace(`hardware violation: ${message}\n`);
		throw new Error(message);
	},
});

const I2C = i2cClass(circuit) as { Async: unknown };
const CLASSES = {
	Analog: analogClass(circuit),
	AsyncI2C: I2C.Async,
	Digital: digitalClass(circuit),
	I2C,
	NeoPixel: neoPixelClass(circuit),
	PulseWidth: pulseWidthClass(circuit),
	Serial: circuit.uarts.serialClass(circuit.gpio),
	SMBus: smBusClass(circuit),
	SPI: spiClass(circuit),
};

export default {
	wires: allWireFunctions(circuit),
	open: (name, options) => new (CLASSES[name] as new (options: object) => object)(options),
	openStore: (path) => ({
		read: (key) => flash.read(path, key),
		write: (key, value) => flash.write(path, key, value),
		delete: (key) => flash.delete(path, key),
	}),
} satisfies Hardware;

const bridge = new Bridge({
	port: Number(config.airPort),
	onConnected: () => {
		mirroredAt = -1;
	},
	onMessage: (message) => {
		if ("arrival" in message) circuit.radio.modem.hear(message.arrival);
		else circuit.pressButton(message.buttonMs);
	},
});

Timer.repeat(() => {
	if (!bridge.idle) return;
	bridge.send({
		state: {
			model: MODEL,
			httpPort: Number(config.httpPort),
			role: flash.record("settings").role ?? "sensor",
			password: flash.record("identity").password,
			counters: { ...counters, flashWrites: flash.writes },
			radioFormat: circuit.radio.format,
		},
	});
}, STATE_MS);

Timer.repeat(() => {
	if (counters.i2cTransactions === mirroredAt || !circuit.i2cIdle) return;
	const picture = circuit.picture();
	mirroredAt = counters.i2cTransactions;
	mirror(picture);
	bridge.send({ screen: packScreen(picture) });
}, SCREEN_MS);
