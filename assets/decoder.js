// Signalbox's payload formatter, for The Things Stack and ChirpStack 4. It keeps to ECMAScript 5.1.

var LPP = {
	0: { name: "digital", length: 1, scale: 1 },
	2: { name: "volts", length: 2, scale: 100, signed: true },
	3: { name: "value", length: 2, scale: 100, signed: true },
	100: { name: "value", length: 4, scale: 1 },
	101: { name: "lux", length: 2, scale: 1 },
	102: { name: "motion", length: 1, scale: 1 },
	103: { name: "celsius", length: 2, scale: 10, signed: true },
	104: { name: "humidity", length: 1, scale: 2 },
	115: { name: "hectopascals", length: 2, scale: 10 },
	120: { name: "percent", length: 1, scale: 1 },
	125: { name: "ppm", length: 2, scale: 1 },
	130: { name: "metres", length: 4, scale: 1000 },
};

// With the ranges that The Things Stack accepts. "ppm" is left out, since it need not be CO2.
var NORMALIZED = [
	{ ours: "celsius", group: "air", name: "temperature", min: -273.15, max: Infinity },
	{ ours: "humidity", group: "air", name: "relativeHumidity", min: 0, max: 100 },
	{ ours: "hectopascals", group: "air", name: "pressure", min: 900, max: 1100 },
	{ ours: "lux", group: "air", name: "lightIntensity", min: 0, max: Infinity },
	{ ours: "percent", group: "soil", name: "moisture", min: 0, max: 100 },
];

// The network itself reads what travels on these ports.
var PACKAGES = {
	200: "multicast setup",
	201: "fragmented data",
	202: "clock synchronization",
	224: "certification",
};

// Port 10 takes an interval, or one of these bytes alone. No interval is that short.
var CONTROL_PORT = 10;
var RESTART = 1;
var REJOIN = 2;

function decodeUplink(input) {
	var decoders = { 1: decodeSensor, 2: decodeTracker, 3: decodeText, 4: decodeDetailedTracker };
	var decode = decoders[input.fPort];
	if (PACKAGES[input.fPort]) return { data: describePackage(input) };
	// ChirpStack also hands over an uplink of MAC commands alone, and would log an error for each.
	if (input.fPort === 0) return { data: {} };
	if (!decode) return { errors: ["Signalbox sends nothing on port " + input.fPort] };
	try {
		return { data: decode(Array.prototype.slice.call(input.bytes)) };
	} catch (error) {
		return { errors: [error.message] };
	}
}

// Takes {"text": "Hello"} for the display, {"interval": 600} in seconds, {"restart": true} or
// {"rejoin": true}.
function encodeDownlink(input) {
	var seconds = input.data.interval;
	if (typeof input.data.text === "string") return { fPort: 1, bytes: toUtf8(input.data.text) };
	if (input.data.restart === true) return { fPort: CONTROL_PORT, bytes: [RESTART] };
	if (input.data.rejoin === true) return { fPort: CONTROL_PORT, bytes: [REJOIN] };
	if (!(seconds >= 20 && seconds <= 86400))
		return { errors: ["give a text, an interval from 20 to 86400, or restart or rejoin as true"] };
	return { fPort: CONTROL_PORT, bytes: [seconds >> 16, (seconds >> 8) & 255, seconds & 255] };
}

// The Things Stack calls this for every downlink that it shows or queues.
function decodeDownlink(input) {
	var bytes = Array.prototype.slice.call(input.bytes);
	if (PACKAGES[input.fPort]) return { data: describePackage(input) };
	if (input.fPort === CONTROL_PORT) return { data: decodeControl(bytes) };
	return { data: decodeText(bytes) };
}

// The Things Stack's common names for readings: one measurement for each sensor that has any.
function normalizeUplink(input) {
	var measurements = [];
	["", "_2", "_3", "_4", "_5", "_6"].forEach(function (suffix) {
		var measurement = {};
		NORMALIZED.forEach(function (field) {
			var value = input.data[field.ours + suffix];
			if (!(value >= field.min && value <= field.max)) return;
			measurement[field.group] = measurement[field.group] || {};
			measurement[field.group][field.name] = value;
		});
		if (Object.keys(measurement).length > 0) measurements.push(measurement);
	});
	return { data: measurements };
}

function decodeSensor(bytes) {
	var data = {};
	var channel;
	var type;
	while (bytes.length > 0) {
		channel = takeNumber(bytes, 1);
		type = LPP[takeNumber(bytes, 1)];
		if (!type) throw new Error("unknown Cayenne LPP type");
		data[nameOf(channel, type)] = takeNumber(bytes, type.length, type.signed) / type.scale;
	}
	return data;
}

// The second sensor has the channels from 20 on, and gives names such as celsius_2.
function nameOf(channel, type) {
	if (channel === 1) return "battery";
	return channel < 20 ? type.name : type.name + "_" + Math.floor(channel / 10);
}

function decodeTracker(bytes) {
	var flags = bytes.length > 0 ? takeNumber(bytes, 1) : 0;
	var data = flags & 0x80 ? takePosition(bytes) : {};
	var networks = [];
	while (networks.length < (flags & 7)) networks.push(takeNetwork(bytes, flags & 0x40));
	data[flags & 0x40 ? "names" : "access_points"] = networks;
	return data;
}

// The position, hdop and sats have the names that TTN Mapper reads. A zero stands for "not known".
function decodeDetailedTracker(bytes) {
	var flags = takeNumber(bytes, 1);
	var battery = takeNumber(bytes, 1);
	var data = flags & 0x80 ? takePosition(bytes) : {};
	var hdop = flags & 0x80 ? takeNumber(bytes, 1) : 0;
	var networks = [];
	if (hdop > 0) data.hdop = hdop / 10;
	if (flags & 0x1f) data.sats = flags & 0x1f;
	if (battery > 0) data.battery = (200 + battery) / 100;
	data.moved = (flags & 0x20) !== 0;
	while (bytes.length > 0) networks.push(takeNetwork(bytes, flags & 0x40));
	data[flags & 0x40 ? "names" : "access_points"] = networks;
	return data;
}

function takePosition(bytes) {
	return {
		latitude: Number(((takeNumber(bytes, 3, true) * 90) / 0x7fffff).toFixed(5)),
		longitude: Number(((takeNumber(bytes, 3, true) * 180) / 0x7fffff).toFixed(5)),
		altitude: takeNumber(bytes, 2, true),
	};
}

function takeNetwork(bytes, isNamed) {
	if (isNamed) return fromUtf8(take(bytes, takeNumber(bytes, 1)));
	return { bssid: take(bytes, 6).map(toHex).join(":"), rssi: takeNumber(bytes, 1, true) };
}

function decodeControl(bytes) {
	if (bytes.length === 1 && bytes[0] === RESTART) return { restart: true };
	if (bytes.length === 1 && bytes[0] === REJOIN) return { rejoin: true };
	return { interval: takeNumber(bytes, bytes.length) };
}

function describePackage(input) {
	var bytes = Array.prototype.slice.call(input.bytes);
	return { protocol: PACKAGES[input.fPort], hex: bytes.map(toHex).join("") };
}

function decodeText(bytes) {
	return { text: fromUtf8(bytes) };
}

function take(bytes, length) {
	if (bytes.length < length) throw new Error("the payload is cut short");
	return bytes.splice(0, length);
}

function takeNumber(bytes, length, signed) {
	var range = Math.pow(256, length);
	var value = take(bytes, length).reduce(function (sum, byte) {
		return sum * 256 + byte;
	}, 0);
	return signed && value >= range / 2 ? value - range : value;
}

function toHex(byte) {
	return (256 + byte).toString(16).slice(1);
}

function fromUtf8(bytes) {
	try {
		return bytes.length > 0 ? decodeURIComponent("%" + bytes.map(toHex).join("%")) : "";
	} catch (_notUtf8) {
		return bytes.map(toHex).join("");
	}
}

function toUtf8(text) {
	return (encodeURIComponent(text).match(/%..|./g) || []).map(function (piece) {
		return piece.length > 1 ? parseInt(piece.slice(1), 16) : piece.charCodeAt(0);
	});
}
