// The shipped image in the emulator, with a router, a phone and a LoRaWAN network around it.
import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inflateSync } from "node:zlib";
import { EmulatedBoard } from "../../simulator/emulator/board";
import { ACCESS_POINT_ADDRESS, Phone } from "../../simulator/emulator/wifi/phone";
import { WiFiRouter } from "../../simulator/emulator/wifi/router";
import { BOARD_ADDRESS, ROUTER_ADDRESS } from "../../simulator/emulator/wifi/router-services";
import { HOME_WIFI, HOME_WIFI_SETTINGS, loRaWanSettings, World } from "../../simulator/world";
import { imageFolder } from "../../tools/sdk/image";
import { startMosquitto } from "../helpers/mosquitto";
import { basic } from "../helpers/rig";
import { shows } from "../helpers/screen";

/** One with 8 MB of flash and one with 4 MB. */
export const MODELS = ["heltec-v2", "lilygo-t3"];

/** A new board with the image in its flash, running until the test ends. */
export async function newBoard(t, model, options = {}) {
	const { image = join(imageFolder(model), "flash.bin"), prepare = (_flashFile, _world) => {} } =
		options;
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const flashFile = join(folder, "flash.bin");
	const { world = new World() } = options;
	copyFileSync(image, flashFile);
	if (options.isBlank) writeFileSync(flashFile, readFileSync(image).fill(0xff));
	prepare(flashFile, world);
	const board = new EmulatedBoard(world, { id: "chip", model, flashFile, ...options });
	const router = new WiFiRouter(board.wifi, world.time, world.lan, HOME_WIFI);
	const phone = new Phone(board.wifi);
	t.after(async () => {
		await Promise.all([board.powerOff(), router.close(), phone.close()]);
		rmSync(folder, { recursive: true });
		assert.ifError(board.problems[0]);
	});
	let realTimeUsers = 0;

	/** Waits, for up to `limit` ms of the board's time, and gives the first truthy value. */
	async function until(read, limit = 60_000) {
		const end = world.time.now + limit;
		for (;;) {
			assert.ifError(board.problems[0]);
			const value = await read();
			if (value) return value;
			assert.ok(
				world.time.now < end,
				`not within ${limit} ms: ${read}\n${board.console.slice(-1500)}`,
			);
			await sleep(2);
		}
	}

	/** Keeps the board to the wall clock, for real clients, until the returned function is called. */
	function keepRealTime() {
		realTimeUsers++;
		board.maxSpeed = 1;
		return () => {
			if (--realTimeUsers === 0) board.maxSpeed = Number.POSITIVE_INFINITY;
		};
	}

	/** Types a line on the serial console, and waits for an answer of this form. */
	async function command(line, answer) {
		board.console = "";
		board.type(`${line}\r`);
		return until(() => answer.exec(board.console), 10_000);
	}

	/** Does something that ends in a start, and waits until the firmware greets. */
	async function start(cause, limit = 20_000) {
		board.console = "";
		await cause();
		await until(() => board.console.includes("Try /help."), limit);
	}

	const chip = {
		world,
		board,
		router,
		phone,
		flashFile,
		until,
		keepRealTime,
		command,
		start,
		name: "",
		password: "",
		/** Where requests go. */
		address: BOARD_ADDRESS,
		pass(ms) {
			const end = world.time.now + ms;
			return until(() => world.time.now >= end, 2 * ms);
		},
		showing: (text, limit?) => until(() => shows(board.picture(), text), limit),
		powerCut: () => start(() => board.powerOff().then(() => board.powerOn())),
		online: () => until(() => board.console.includes("Wi-Fi: connected")),
		async joinAccessPoint() {
			phone.join(chip.password);
			await until(() => phone.isJoined);
			chip.address = ACCESS_POINT_ADDRESS;
		},
		/** Stores the settings, with the router's among them, and starts anew with them. */
		async setUp(settings) {
			await chip.joinAccessPoint();
			const { status, body } = await chip.patch({ ...HOME_WIFI_SETTINGS, ...settings });
			assert.equal(status, 200, String(body));
			chip.address = BOARD_ADDRESS;
			await chip.powerCut();
			await chip.online();
		},
		/** Sets the board up as a LoRaWAN device, and gives that once it has sent an uplink. */
		async setUpDevice(settings = {}) {
			const device = world.registerDevice("chip", {
				region: settings["lorawan.region"] ?? "EU868",
			});
			await chip.setUp({ ...loRaWanSettings(device), ...settings });
			await until(() => device.uplinks.length > 0, 120_000);
			return device;
		},
		/** Gives the board a Mosquitto behind the router. */
		async connectBroker() {
			const broker = await startMosquitto(t, ROUTER_ADDRESS);
			await chip.patch({ mqtt: broker.settings });
			await until(async () => (await chip.status()).network.mqtt);
			return broker;
		},
		request(method, path, body?, headers = {}) {
			const all = { Authorization: basic(chip.password), ...headers };
			const explain = ({ message }) =>
				assert.fail(
					`${method} ${path}: ${message}, at ${Math.round(world.time.now)} ms\n${board.console.slice(-900)}`,
				);
			const answer = exchange(`http://${chip.address}${path}`, method, all, body);
			return answer.catch(explain).finally(keepRealTime());
		},
		get: async (path) => (await chip.request("GET", path)).json,
		status: () => chip.get("/api/status"),
		patch: (changes) => chip.request("PATCH", "/api/settings", changes),
	};
	if (options.isBlank || options.isForeign) return chip;
	await start(() => board.powerOn());
	[, chip.name, chip.password] = await command("/wifi", /(signalbox-\w+), password (\w+)\r/);
	return chip;
}

/** One request on a connection of its own. It fails if the answer is cut off. */
function exchange(url, method, headers, body) {
	const isRaw = typeof body === "string" || Buffer.isBuffer(body);
	return new Promise((resolve, reject) => {
		const content = isRaw ? body : JSON.stringify(body);
		// Linux takes a whole timetable at once, and the emulator reads it more slowly than a board.
		const timeout = url.includes("/api/timetable") ? 400_000 : 90_000;
		const request = httpRequest(url, { method, headers, agent: false, timeout });
		request.on("timeout", () => request.destroy(new Error(`${method} ${url} had no answer`)));
		request.on("error", reject).end(content);
		request.on("response", (response) => {
			const read = async () => {
				const sent = Buffer.concat(await response.toArray());
				const bytes = response.headers["content-encoding"] === "deflate" ? inflateSync(sent) : sent;
				const isJson = response.headers["content-type"]?.includes("json");
				const json = isJson ? JSON.parse(String(bytes)) : undefined;
				return { status: response.statusCode, headers: response.headers, body: bytes, json };
			};
			// The rest of an upload that was refused would keep the test's process waiting.
			read()
				.then(resolve, reject)
				.finally(() => request.destroy());
		});
	});
}
