// Calls Node's stand-ins. A message is JSON, followed by a frame for each buffer in it.

import { heap, readMeter, receive, send, setMeter } from "lockstep/wire";

export function post(message) {
	const buffers = [];
	const replace = (_, value) => {
		if (!(value instanceof ArrayBuffer || ArrayBuffer.isView(value))) return value;
		return { buffer: buffers.push(value) };
	};
	send(JSON.stringify(message, replace));
	for (const each of buffers) {
		const isView = ArrayBuffer.isView(each);
		// What is in flash is a host buffer, which C cannot take as an ArrayBuffer.
		if (isView && !(each.buffer instanceof ArrayBuffer)) sendCopy(each);
		else send(isView ? each.buffer : each, each.byteOffset ?? 0, each.byteLength);
	}
}

function sendCopy(view) {
	send(new Uint8Array(view).buffer, 0, view.length);
}

export function take() {
	const revive = (_, value) => (value?.buffer ? receive() : (value ?? undefined));
	return JSON.parse(String.fromArrayBuffer(receive()), revive);
}

/** The function's instructions are not counted: on a board, it is a call into C. */
export function unmetered(action) {
	const inner = action;
	return function (...args) {
		const count = readMeter();
		const result = inner.apply(this, args);
		setMeter(count);
		return result;
	};
}

export function call(target, method, ...args) {
	const count = readMeter();
	post({ target, method, args, heap: globalThis.watchesHeap && heap() });
	const { value, error, filled } = take();
	if (filled) args.find(ArrayBuffer.isView).set(new Uint8Array(filled));
	setMeter(count);
	if (error) throw new Error(error);
	return value;
}

export function inC(name, ...args) {
	return call("C", `signalbox_${name}`, ...args);
}

/** An object of Node's. Its callbacks are kept here, as the SDK's classes keep theirs. */
export class Remote {
	constructor(module, options) {
		const count = readMeter();
		const plain = {};
		for (const [name, value] of Object.entries(options)) {
			if (name === "io") continue;
			if (name === "target" || typeof value === "function") this[name] = value;
			if (name !== "target")
				plain[name] = typeof value === "function" ? "callback" : (value?.id ?? value);
		}
		setMeter(count);
		this.id = call(module, "new", plain);
		globalThis.listeners.set(this.id, this);
	}

	close() {
		if (globalThis.listeners.delete(this.id)) call(this.id, "close");
	}

	/** Gives the class these methods of Node's object. */
	static forward(...names) {
		for (const name of names) {
			const method = name;
			// biome-ignore lint/complexity/noThisInStatic: it is the subclass
			this.prototype[method] = unmetered(function (...args) {
				return call(this.id, method, ...args);
			});
		}
		// biome-ignore lint/complexity/noThisInStatic: it is the subclass
		return this;
	}
}
