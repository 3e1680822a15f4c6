// Maxim's DS18B20, with a supply of its own. See "Memory" and "Function commands" in its data sheet.

import { viewOf } from "signalbox/system/bytes";
import { damagedAnswer } from "./i2c-device";
import { isWhole, OneWire } from "./one-wire";
import { defineSensor } from "./sensor";

export const DS18B20_FAMILY = 0x28;
const Command = Object.freeze({ convert: 0x44, write: 0x4e, read: 0xbe });
const Place = Object.freeze({ configuration: 4, remainder: 6 });
/** An eighth of a degree, in half of the time that a sixteenth takes. */
const ELEVEN_BITS = 0x5f;
/** It takes up to 375 ms. Reading it a moment too early would give the value before. */
const ELEVEN_BITS_MS = 390;
/** The temperature and the remainder that it holds from power-on. A real 85 °C has another remainder. */
const POWER_ON = Object.freeze({ sixteenths: 0x0550, remainder: 0x0c });

function readMemory(wire: OneWire, code: Uint8Array): Uint8Array {
	wire.command(code, Command.read);
	const memory = wire.read(9);
	if (memory.every((byte) => byte === 0xff))
		throw new Error(`the probe ${code.toHex()} is not on its wire`);
	if (!isWhole(memory)) throw damagedAnswer();
	return memory;
}

export const DS18B20 = defineSensor({
	name: "ds18b20",
	title: "DS18B20: temperature",
	gives: ["temperature"],
	wire: "shared",
	options: ["address"],
	*measure({ pin, options }) {
		const wire = new OneWire(pin());
		const code = options.address ? Uint8Array.fromHex(options.address) : wire.readOnlyCode();
		if (!code) throw new Error("several probes answer, so choose this one's address");
		// Each command holds the processor for 7 ms or more, so each gets a turn.
		yield 0;
		wire.command(code, Command.write, 0x7f, 0x80, ELEVEN_BITS);
		yield 0;
		wire.command(code, Command.convert);
		yield ELEVEN_BITS_MS;
		let memory = readMemory(wire, code);
		// Some copies of the chip keep to twelve bits.
		if (memory[Place.configuration] !== ELEVEN_BITS) {
			yield ELEVEN_BITS_MS;
			memory = readMemory(wire, code);
		}
		const sixteenths = viewOf(memory).getInt16(0, true);
		if (sixteenths === POWER_ON.sixteenths && memory[Place.remainder] === POWER_ON.remainder)
			throw new Error("it has not measured; check its supply");
		// At eleven bits, the lowest is undefined.
		return [(sixteenths & ~1) / 16];
	},
});
