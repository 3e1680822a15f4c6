import type { Circuit } from "../chips/circuit";
import { i2cClass, smBusClass } from "../chips/i2c-class";
import { analogClass, digitalClass, neoPixelClass, pulseWidthClass } from "../chips/pin-classes";
import { spiClass } from "../chips/spi-class";
import { allWireFunctions } from "../chips/wire-functions";
import type { Random } from "../random";
import { xsJson, xsObject } from "./built-ins";
import { CRC8 } from "./crc";
import { CRYPT_MODULE } from "./crypt";
import { curveClass, ECPoint, ecdsaClass } from "./curve";
import { DRIVERS } from "./drivers";
import type { EventLoop } from "./event-loop";
import { fileSystem } from "./files";
import type { Flash } from "./flash";
import type { LightSleep } from "./light-sleep";
import { mqttClass } from "./mqtt-client";
import { nameClients } from "./name-clients";
import { piuGlobals } from "./piu";
import { packPixels, packRows, takeChangedRun } from "./pixel-kernel";
import { GRAY_256 } from "./poco";
import { type Processor, processorFunctions } from "./processor";
import { type Environment, font, resource } from "./program";
import type { PropertyNames } from "./property-names";
import { qrCode } from "./qr-code";
import { strict } from "./stand-in";
import type { TcpStack } from "./tcp";
import { timeModule, timerModule } from "./timer";
import { tlsFunctions } from "./tls";
import type { UdpStack } from "./udp";
import type { WiFiRadio } from "./wifi";

export const HTTP_PORT = 80;
export const TELNET_PORT = 23;

/** The hardware under one boot of the firmware. */
export interface Machine {
	readonly loop: EventLoop;
	readonly lightSleep: LightSleep;
	readonly circuit: Circuit;
	readonly wifi: WiFiRadio;
	readonly tcp: TcpStack;
	readonly udp: UdpStack;
	readonly flash: Flash;
	readonly processor: Processor;
	readonly names: PropertyNames;
	readonly random: Random;
	readonly firstTick: number;
	/** The board's milliseconds in one true one. */
	readonly clockRate: number;
	trace(text: string): void;
}

/** Every SDK module, global and C function that the firmware may use. */
export function createEnvironment(machine: Machine): Environment {
	const { loop, circuit, wifi, tcp, udp, flash, processor, random, names, clockRate } = machine;
	const net = wifi.netModule();
	const importNow = (name: string): unknown => defaultExports[name];
	const defaultExports: Record<string, unknown> = {
		timer: timerModule(loop, clockRate),
		time: timeModule(loop, machine.firstTick, clockRate),
		wifi: wifi.wifiModule(),
		net,
		"embedded:network/interface/wifi": wifi.interfaceClass(),
		Resource: function Resource(name: string): ArrayBuffer {
			return new Uint8Array(resource(name)).buffer;
		},
		// As in a release build, which counts nothing.
		instrumentation: strict("instrumentation", { map: () => undefined }),
		"mc/config": strict("mc/config", { httpPort: HTTP_PORT, telnetPort: TELNET_PORT }),
		"text/decoder": TextDecoder,
		"text/encoder": TextEncoder,
		"commodetto/Bitmap": strict("Bitmap", { Gray256: GRAY_256 }),
		"embedded:io/analog": analogClass(circuit),
		"embedded:io/digital": digitalClass(circuit),
		"embedded:io/i2c": i2cClass(circuit),
		"embedded:io/pulsewidth": pulseWidthClass(circuit),
		"embedded:io/spi": spiClass(circuit),
		"embedded:io/smbus": smBusClass(circuit),
		"embedded:io/serial": circuit.uarts.serialClass(circuit.gpio),
		"embedded:io/socket/udp": udp.socketClass(),
		"embedded:storage/key-value": flash.module(loop),
		"embedded:storage/files": fileSystem(flash, loop),
		modules: strict("modules", { importNow }),
		neopixel: neoPixelClass(circuit),
		qrcode: qrCode,
		crc: CRC8,
		curve: curveClass(loop),
		ecdsa: ecdsaClass(loop),
		ecp: ECPoint,
		...DRIVERS,
		...processor.slots.modules(loop),
		...nameClients(loop, net),
		"embedded:network/mqtt/client": mqttClass(loop),
		...tcp.modules(),
	};
	const wireFunctions = Object.entries(allWireFunctions(circuit));
	const nativeFunctions = strict<Record<string, unknown>>("C", {
		...processorFunctions(processor, loop, circuit.gpio),
		...Object.fromEntries(wireFunctions.map(([name, each]) => [`signalbox_${name}`, each])),
		...machine.lightSleep.functions,
		...tlsFunctions(loop),
		signalbox_stopWiFi: (): void => wifi.stop(),
		signalbox_packPixels: packPixels,
		signalbox_packRows: packRows,
		signalbox_takeChangedRun: takeChangedRun,
		signalbox_xorInto(target: Uint8Array, source: Uint8Array): void {
			if (target.length !== source.length) throw new RangeError("the lengths differ");
			for (let at = 0; at < target.length; at++) target[at] ^= source[at];
		},
		signalbox_fillRandom: (bytes: Uint8Array): void => bytes.set(random.bytes(bytes.length)),
	});

	const modules: Record<string, object> = { crypt: CRYPT_MODULE, "piu/MC": {} };
	for (const [name, value] of Object.entries(defaultExports)) modules[name] = { default: value };
	const ownGlobals = {};
	return {
		modules,
		globals: {
			globalThis: ownGlobals,
			JSON: xsJson(names),
			Object: xsObject(names),
			trace: machine.trace,
			native: (name: string): unknown => nativeFunctions[name],
			...piuGlobals(ownGlobals, font),
		},
	};
}
