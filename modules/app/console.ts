import type TCP from "embedded:io/socket/tcp";
import { PacketFinder } from "signalbox/net/improv-packets";
import { listen, Pipe } from "signalbox/net/pipe";
import { FIRMWARE_NAME, firmwareVersion } from "signalbox/system/build";
import { Alarm } from "signalbox/system/clock";
import type { SerialPort } from "signalbox/system/io";
import { type Command, type Output, Terminal } from "signalbox/system/terminal";
import { formatTime } from "signalbox/system/wall-clock";
import type { App } from "./app";
import { commandTables, say } from "./commands";
import { Improv } from "./improv";
import { SYSTEM_SETTINGS } from "./system-settings";

const BAUD = 115_200;
const UART0_PINS = Object.freeze(
	{ esp32: { receive: 3, transmit: 1 }, esp32s3: { receive: 44, transmit: 43 } },
	true,
);
const MAX_TELNET_CLIENTS = 2;
const LOG_IN_TIMEOUT_MS = 30_000;
const IDLE_TIMEOUT_MS = 3_600_000;
const TELNET_COMMAND = 0xff;

/** The console on the serial port and, if the owner allows it, on telnet. */
export function startConsole(app: App, telnetPort: number): void {
	const { log, inbox, settings, time, clock } = app;
	const terminals = new Set<Terminal>();
	const serial = openSerial(app);
	if (serial) terminals.add(serial);

	log.added.subscribe(({ level, text }) => {
		const local = time.local();
		const stamp = local === undefined ? (clock.now() / 1000).toFixed(3) : formatTime(local);
		serial?.print(`${stamp} ${level}: ${text}`);
	});
	inbox.changed.subscribe((message) => {
		if (message)
			for (const terminal of terminals) terminal.print(`<${message.from}> ${message.text}`);
	});
	for (const { level, text } of log.entries()) serial?.print(`0.000 ${level}: ${text}`);

	const clients = new Set<Pipe>();
	let listener: { close(): void } | undefined;
	const applySettings = (): void => {
		listener?.close();
		listener = undefined;
		for (const client of [...clients]) client.close();
		if (!settings.get(SYSTEM_SETTINGS, "system.telnet")) return;
		listener = listen(telnetPort, (socket) => {
			if (clients.size >= MAX_TELNET_CLIENTS) return false;
			serveTelnet(app, socket, clients, terminals);
			return true;
		});
	};
	const apply = new Alarm(applySettings);
	settings.changed.subscribe((paths) => {
		if (paths.includes("system.telnet") || paths.includes("system.password")) apply.set(0);
	});
	applySettings();
}

function obey(app: App, line: string, terminal: Terminal): Output {
	app.used.emit();
	const [name] = line.trimStart().split(" ");
	const find = (wanted: string): { command: Command; context: never } | undefined => {
		for (const { entries, context } of commandTables(app)) {
			const command = entries.find(({ usage }) => usage.split(" ")[0] === wanted.toLowerCase());
			if (command) return { command, context };
		}
		return undefined;
	};
	if (line[0] === "/") {
		const found = find(name);
		if (!found) return `There is no command ${name}. Try /help.`;
		return found.command.run(found.context, line.slice(name.length + 1), terminal);
	}
	// A command with a slip in it may hold a password, which must not go on the air.
	const meant = name[0] === "/" ? name : `/${name}`;
	if (find(meant))
		return `Nothing was sent. For the command, start the line with ${meant}. For a message, start it with /say.`;
	return say(app, line);
}

/** Undefined in a debug build, where the port is xsbug's. */
function openSerial(app: App): Terminal | undefined {
	const { io, processor } = app.board;
	let port: SerialPort;
	const line = {
		room: 0,
		write(bytes: Uint8Array) {
			line.room -= bytes.length;
			port.write(bytes);
		},
	};
	const terminal: Terminal = new Terminal(line, true, (text) => obey(app, text, terminal));
	let improv: Improv | undefined;
	const finder = new PacketFinder({
		onText: (bytes) => terminal.type(bytes),
		onHeader: () => terminal.dropLine(),
		onPacket(type, data) {
			improv ??= new Improv(app, terminal);
			improv.take(type, data);
		},
	});
	try {
		port = new io.Serial({
			port: 0,
			baud: BAUD,
			...UART0_PINS[processor],
			format: "buffer",
			onReadable: () =>
				finder.take(new Uint8Array(port.read() ?? new ArrayBuffer(0)), app.clock.now()),
			onWritable(room) {
				line.room = room;
				terminal.flush();
			},
		});
	} catch {
		return undefined;
	}
	terminal.print([
		`Version ${firmwareVersion()}`,
		`${FIRMWARE_NAME} on ${app.board.model}. Try /help.`,
	]);
	return terminal;
}

function serveTelnet(app: App, from: TCP, clients: Set<Pipe>, terminals: Set<Terminal>): void {
	const idle = new Alarm(() => pipe.close());
	let skip = 0;
	const pipe = new Pipe(
		{ from },
		{
			onData(bytes) {
				// Telnet's option negotiation is three bytes long, and goes unanswered.
				const text = bytes.filter((byte) => {
					skip = byte === TELNET_COMMAND ? 3 : Math.max(0, skip - 1);
					return skip === 0;
				});
				terminal.type(text);
			},
			onDrained: () => terminal.flush(),
			onClosed() {
				idle.cancel();
				clients.delete(pipe);
				terminals.delete(terminal);
			},
		},
	);
	const terminal: Terminal = new Terminal(pipe, false, (line) => {
		const wasIn = terminals.has(terminal);
		if (!clients.has(pipe)) return undefined;
		if (!wasIn && !app.auth.isPassword(line)) return "Wrong password.";
		terminals.add(terminal);
		idle.set(IDLE_TIMEOUT_MS);
		return wasIn ? obey(app, line, terminal) : "Signalbox. Try /help.";
	});
	clients.add(pipe);
	idle.set(LOG_IN_TIMEOUT_MS);
	terminal.print("Password:");
}
