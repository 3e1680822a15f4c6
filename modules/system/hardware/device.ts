import Analog from "embedded:io/analog";
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import Serial from "embedded:io/serial";
import SMBus from "embedded:io/smbus";
import SPI from "embedded:io/spi";
import type { BoardDescription, Device, IoClasses } from "./board";

/** Builds a provider's default export. This is where the SDK's IO classes take on our types. */
export function defineDevice(describe: (io: IoClasses) => BoardDescription): Device {
	const io = { Analog, Digital, I2C, Serial, SMBus, SPI } as unknown as IoClasses;
	const description = describe(io);
	const model = description.tag.slice(description.tag.indexOf(":") + 1, -1);
	return Object.freeze({ io, board: { ...description, model, io } }, true);
}
