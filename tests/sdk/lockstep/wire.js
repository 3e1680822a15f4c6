export function send(data, offset, length) {
	native("wire_send").call(this, data, offset, length);
}

export function receive() {
	return native("wire_receive").call(this);
}

export function readMeter() {
	return native("wire_meter").call(this);
}

export function setMeter(count) {
	return native("wire_meter").call(this, count);
}

export function heap() {
	return native("wire_heap").call(this);
}
