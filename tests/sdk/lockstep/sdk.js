// The SDK's modules that touch hardware or time. Each file in ./sdk exports one under its own name.
import { call, Remote, unmetered } from "lockstep/link";

/** Returns the id under which Node calls `listener.fire`. */
function listen(listener, target, method, ...args) {
	const id = call(target, method, ...args);
	globalThis.listeners.set(id, listener);
	return id;
}

class Timeout {
	constructor(callback) {
		this.callback = callback;
	}

	fire() {
		this.callback(this);
	}
}

export const Timer = Object.freeze({
	set: unmetered((callback, delay, repeat) => {
		const timer = new Timeout(callback);
		Timer.schedule(timer, delay ?? 0, repeat);
		return timer;
	}),
	repeat: (callback, interval) => Timer.set(callback, interval, interval),
	schedule(timer, delay, repeat) {
		Timer.clear(timer);
		if (delay !== undefined) timer.id = listen(timer, "timer", "start", delay, repeat ?? 0);
	},
	clear: unmetered((timer) => {
		if (timer && globalThis.listeners.delete(timer.id)) call("timer", "stop", timer.id);
	}),
	delay: (ms) => call("timer", "delay", ms),
});

export const Time = Object.freeze({
	get ticks() {
		return call("time", "ticks");
	},
	delta: (start, end = Time.ticks) => (end - start) | 0,
});

export const Net = { get: (what, side) => call("net", "get", what, side) };

export class WiFi {
	static gotIP = "gotIP";
	static disconnected = "disconnect";

	constructor(_options, fire) {
		listen({ fire }, "wifi", "listen");
	}

	static set mode(mode) {
		call("wifi", "setMode", mode);
	}

	static connect(options) {
		call("wifi", "connect", options);
	}

	static disconnect() {
		call("wifi", "disconnect");
	}

	static accessPoint(options) {
		call("wifi", "accessPoint", options);
	}
}

export class WiFiInterface {
	scan({ onFound, onComplete }) {
		const fire = (entry) => (entry ? onFound(entry) : onComplete());
		listen({ fire }, "embedded:network/interface/wifi", "startScan");
	}

	close() {}
}

function remoteClass(name, ...methods) {
	const module = name;
	return class extends Remote {
		constructor(options) {
			super(module, options);
		}
	}.forward(...methods);
}

export const Digital = Object.assign(remoteClass("embedded:io/digital", "read", "write"), {
	Input: 0,
	InputPullUp: 1,
	InputPullDown: 2,
	Output: 8,
	Rising: 1,
	Falling: 2,
});
export const Analog = remoteClass("embedded:io/analog", "read");
Analog.prototype.resolution = 12;
export const PulseWidth = remoteClass("embedded:io/pulsewidth", "read");
export const SPI = remoteClass("embedded:io/spi", "transfer", "flush");
export const Serial = remoteClass("embedded:io/serial", "read", "write");
export const NeoPixel = remoteClass("neopixel", "makeRGB", "setPixel", "update");
export const SMBus = remoteClass(
	"embedded:io/smbus",
	"readBuffer",
	"writeBuffer",
	"readUint8",
	"writeUint8",
	"readUint16",
	"writeUint16",
);
export const I2C = remoteClass("embedded:io/i2c", "read", "write", "writeRead");

I2C.Async = remoteClass("async-i2c");
I2C.Async.prototype.write = unmetered(function (bytes, fire) {
	listen({ fire }, this.id, "writeAsync", bytes);
});

export class UDP extends remoteClass("embedded:io/socket/udp", "write", "add", "remove") {
	read() {
		const { bytes, ...sender } = call(this.id, "readDatagram");
		return bytes && Object.assign(bytes, sender);
	}
}

export class TCP extends remoteClass("embedded:io/socket/tcp") {
	write(bytes) {
		return call(this.id, "write", bytes);
	}

	read(wanted) {
		if (this.format === "number") return new Uint8Array(call(this.id, "read", 1))[0];
		if (typeof wanted !== "object") return call(this.id, "read", wanted);
		const view = ArrayBuffer.isView(wanted) ? wanted : new Uint8Array(wanted);
		view.set(new Uint8Array(call(this.id, "read", view.length)));
		return view.length;
	}
}

export class Listener extends remoteClass("embedded:io/socket/listener") {
	read() {
		const id = call(this.id, "accept");
		return id && { id, close: () => call(id, "close") };
	}
}

/** For what a stand-in's method returns, such as an open file. */
class Handle extends remoteClass(
	"",
	"read",
	"write",
	"delete",
	"flush",
	"status",
	"complete",
	"eraseBlock",
) {
	close() {
		call(this.id, "close");
	}
}

function open(module, method, options) {
	return Object.assign(Object.create(Handle.prototype), {
		id: call(module, "keep", method, options),
	});
}

const FILES = "embedded:storage/files";

export const keyValue = Object.freeze({
	open: (options) => open("embedded:storage/key-value", "open", options),
});
export const flash = Object.freeze({
	open: (options) => open("embedded:storage/flash", "open", options),
});
export const update = Object.freeze({ open: () => open("embedded:update", "open") });
export const files = Object.freeze({
	openFile: (options) => open(FILES, "openFile", options),
	createDirectory: (path) => call(FILES, "createDirectory", path),
	scan: (path) => call(FILES, "scan", path),
	move: (from, to) => call(FILES, "move", from, to),
	delete: (path) => call(FILES, "delete", path),
	status(path) {
		const { size, exists } = call(FILES, "fileStatus", path);
		return { size, isFile: () => exists };
	},
});
