import type { Circuit } from "../chips/circuit";
import { analogClass, digitalClass, i2cClass, spiClass } from "../chips/io-classes";
import type { Random } from "../random";
import { CRYPT_MODULE } from "./crypt";
import type { EventLoop } from "./event-loop";
import type { Flash } from "./flash";
import { piuGlobals } from "./piu";
import { packPixels, takeChangedRun } from "./pixel-kernel";
import { GRAY_256 } from "./poco";
import { type Environment, font, resource } from "./program";
import { strict } from "./stand-in";
import type { TcpStack } from "./tcp";
import { timeModule, timerModule } from "./timer";
import type { WiFiRadio } from "./wifi";

export const HTTP_PORT = 80;

/** The hardware under one boot of the firmware. */
export interface Machine {
	readonly loop: EventLoop;
	readonly circuit: Circuit;
	readonly wifi: WiFiRadio;
	readonly tcp: TcpStack;
	readonly flash: Flash;
	readonly random: Random;
	readonly firstTick: number;
	trace(text: string): void;
}

/** Every SDK module, global and C function that the firmware may use. */
export function createEnvironment(machine: Machine): Environment {
	const { loop, circuit, wifi, tcp, flash, random } = machine;
	const defaultExports: Record<string, unknown> = {
		timer: timerModule(loop),
		time: timeModule(loop, machine.firstTick),
		wifi: wifi.wifiModule(),
		net: wifi.netModule(),
		Resource: function Resource(name: string): ArrayBuffer {
			return new Uint8Array(resource(name)).buffer;
		},
		// As in a release build, which counts nothing.
		instrumentation: strict("instrumentation", { map: () => undefined }),
		"mc/config": strict("mc/config", { httpPort: HTTP_PORT }),
		"text/decoder": TextDecoder,
		"text/encoder": TextEncoder,
		"commodetto/Bitmap": strict("Bitmap", { Gray256: GRAY_256 }),
		"embedded:io/analog": analogClass(circuit),
		"embedded:io/digital": digitalClass(circuit),
		"embedded:io/i2c": i2cClass(circuit),
		"embedded:io/spi": spiClass(circuit),
		"embedded:storage/key-value": flash.module(() => loop.alive),
		...tcp.modules(),
	};
	const nativeFunctions = strict<Record<string, unknown>>("C", {
		signalbox_packPixels: packPixels,
		signalbox_takeChangedRun: takeChangedRun,
		signalbox_fillRandom: (bytes: Uint8Array): void => bytes.set(random.bytes(bytes.length)),
	});

	const modules: Record<string, object> = { crypt: CRYPT_MODULE, "piu/MC": {} };
	for (const [name, value] of Object.entries(defaultExports)) modules[name] = { default: value };
	const ownGlobals = {};
	return {
		modules,
		globals: {
			globalThis: ownGlobals,
			trace: machine.trace,
			native: (name: string): unknown => nativeFunctions[name],
			...piuGlobals(ownGlobals, font),
		},
	};
}
