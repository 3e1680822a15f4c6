// The twin of tests/sdk/lockstep/wire.c, on xsnap's own functions.

export function send(data, offset, length) {
	issueCommand(
		typeof data === "string"
			? new TextEncoder().encode(data).buffer
			: data.slice(offset, offset + length),
	);
}

export function receive() {
	return issueCommand(new ArrayBuffer(0));
}

export function setMeter(count) {
	return resetMeter(0, count);
}

export function readMeter() {
	const count = resetMeter(0, 0);
	resetMeter(0, count);
	return count;
}

export function heap() {
	throw new Error("xsnap's heap is not the firmware's");
}
