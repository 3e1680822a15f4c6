import { inflateSync } from "node:zlib";
import { HTTP_PORT } from "../../simulator/host/environment";
import { HOME_WIFI_SETTINGS, loRaWanSettings, World } from "../../simulator/world";

import { onXs } from "../sdk/lockstep/engine";

/** A board that has just started, with helpers that use it in virtual time. */
export function rigFor(world, options) {
	// With ENGINE=xs, check:sdk runs the same tests on real XS.
	const engine = process.env.ENGINE === "xs" ? onXs(options.model) : undefined;
	const board = world.addBoard({ engine, ...options });
	const signals = [];
	const former = world.air.onTransmission;
	world.air.onTransmission = (transmission) => {
		former?.(transmission);
		if (transmission.from === board.id) signals.push(transmission.signal);
	};
	world.run(0);

	/** A raw TCP connection to the board. */
	function connect({ reading = true, port = HTTP_PORT } = {}) {
		const client = { received: Buffer.alloc(0), closed: false, reading };
		const connection = board.machine.tcp.connect(port, {
			onData(bytes) {
				client.received = Buffer.concat([client.received, bytes]);
				return client.reading;
			},
			onClose() {
				client.closed = true;
			},
		});
		return Object.assign(client, {
			send: (bytes) => connection.send(Buffer.from(bytes)),
			end: () => connection.end(),
			resume: () => connection.resume(),
			refused: connection === undefined,
		});
	}

	/** Sends the pieces a millisecond apart and waits for the board to close. */
	function exchange(...pieces) {
		const client = connect();
		for (const piece of pieces) {
			client.send(piece);
			world.run(1);
		}
		world.runUntil(() => client.closed, 15_000);
		return parseResponse(client.received);
	}

	function requestBytes(method, path, body?, headers = {}) {
		const raw = typeof body === "string" || Buffer.isBuffer(body);
		const content = Buffer.from(body === undefined ? "" : raw ? body : JSON.stringify(body));
		const all = {
			Host: "192.168.4.1",
			Authorization: basic(board.password),
			"Content-Length": content.length,
			...headers,
		};
		const lines = Object.entries(all).filter(([, value]) => value !== undefined);
		const head = `${method} ${path} HTTP/1.1\r\n${lines.map(([name, value]) => `${name}: ${value}\r\n`).join("")}\r\n`;
		return Buffer.concat([Buffer.from(head), content]);
	}

	const request = (method, path, body?, headers?) =>
		exchange(requestBytes(method, path, body, headers));

	return {
		world,
		board,
		connect,
		exchange,
		request,
		requestBytes,
		status: () => request("GET", "/api/status").json,
		patch: (changes) => request("PATCH", "/api/settings", changes),
		press(ms = 80) {
			board.pressButton(ms);
			world.run(ms + 400);
		},
		/** Types a line on the serial console, and returns what is printed within `ms`. */
		command(line, ms = 1500) {
			board.console = "";
			board.type(`${line}\r`);
			world.run(ms);
			return board.console;
		},
		messages: () => request("GET", "/api/messages").json,
		show(page) {
			request("POST", "/api/display", { page });
			world.run(300);
			return board.picture();
		},
		reboot() {
			board.powerCut();
			world.run(0);
		},
		/** What this board has put on the air. */
		sent: () => signals,
	};
}

export function factoryBoard(options = {}) {
	return rigFor(new World(), { id: "new", ...options });
}

/** A board that is set up for LoRaWAN and Wi-Fi, and its device on the network server. */
export function provisionedBoard({
	region = "EU868",
	settings = {},
	seed = 1,
	credentials = {},
	...options
} = {}) {
	const world = new World(seed);
	const device = world.registerDevice("sensor", { region, ...credentials });
	const all = { ...loRaWanSettings(device, region), ...HOME_WIFI_SETTINGS, ...settings };
	return { ...rigFor(world, { id: "sensor", settings: all, ...options }), device };
}

/** Runs `program`, which imports firmware modules, on a board, and gives its exports. */
export function modulesOn(program, world = new World(), options = {}) {
	const board = world.addBoard({ id: `board${world.boards.length}`, program, ...options });
	world.run(0);
	return { world, board, ...board.exports };
}

export function basic(password, user = "admin") {
	return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}

function unchunk(bytes) {
	const pieces = [];
	for (let at = 0, size = 1; size > 0; at += size + 2) {
		size = Number.parseInt(bytes.toString("latin1", at, at + 8), 16);
		if (Number.isNaN(size)) throw new Error("the chunks end early");
		at = bytes.indexOf("\n", at) + 1;
		pieces.push(bytes.subarray(at, at + size));
	}
	return Buffer.concat(pieces);
}

export function parseResponse(bytes) {
	const split = bytes.indexOf("\r\n\r\n");
	const [statusLine, ...lines] = bytes.subarray(0, split).toString().split("\r\n");
	const headers = Object.fromEntries(
		lines.map((line) => [
			line.slice(0, line.indexOf(":")).toLowerCase(),
			line.slice(line.indexOf(":") + 2),
		]),
	);
	const rest = bytes.subarray(split + 4);
	const sent = headers["transfer-encoding"] ? unchunk(rest) : rest;
	const body =
		headers["content-encoding"] === "deflate" && sent.length > 0 ? inflateSync(sent) : sent;
	const isJson = headers["content-type"]?.includes("json") && body.length > 0;
	return {
		status: Number(statusLine.split(" ")[1]),
		headers,
		body,
		json: isJson ? JSON.parse(body) : undefined,
	};
}
