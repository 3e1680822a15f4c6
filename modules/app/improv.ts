import { decodeTexts, encodePacket, encodeResult, PacketType } from "signalbox/net/improv-packets";
import type { NearbyNetwork } from "signalbox/net/scan";
import { WIFI_SETTINGS } from "signalbox/net/wifi-settings";
import { FIRMWARE_NAME, firmwareVersion } from "signalbox/system/build";
import { Alarm } from "signalbox/system/clock";
import { attempt } from "signalbox/system/errors";
import type { Terminal } from "signalbox/system/terminal";
import type { Core } from "./core";

const Command = Object.freeze({ join: 1, state: 2, info: 3, scan: 4 });
const State = Object.freeze({ ready: 2, joining: 3, joined: 4 });
const Failure = Object.freeze({ none: 0, malformed: 1, unknownCommand: 2, cannotJoin: 3 });
const CHIP_NAMES = Object.freeze({ esp32: "ESP32", esp32s3: "ESP32-S3" });
/** ESP Web Tools gives up after 30 s. */
const JOIN_WITHIN_MS = 25_000;

/** Lets a browser on the serial port learn what runs here, and put the board on Wi-Fi. */
export class Improv {
	readonly #app: Core;
	readonly #terminal: Terminal;
	readonly #look = new Alarm(this.decide, this);
	/** While a network is being tried, the settings to go back to. */
	#former: object | undefined;
	#isScanning = false;

	constructor(app: Core, terminal: Terminal) {
		this.#app = app;
		this.#terminal = terminal;
		app.network.changed.subscribe(this.onNetwork, this);
	}

	/** `data` is undefined for a packet whose sum is wrong. */
	take(type: number, data: Uint8Array | undefined): void {
		const { board, network, used } = this.#app;
		if (data && type !== PacketType.command) return;
		const texts = data && decodeTexts(data);
		used.emit();
		this.sendByte(PacketType.error, texts ? Failure.none : Failure.malformed);
		if (!data || !texts) return;
		const [command] = data;
		if (command === Command.join) this.join(texts);
		else if (command === Command.state) this.sendState(command);
		else if (command === Command.scan) this.scan();
		else if (command === Command.info) {
			const chip = CHIP_NAMES[board.processor];
			this.send(
				encodeResult(command, [FIRMWARE_NAME, firmwareVersion(), chip, network.status.hostname]),
			);
		} else this.sendByte(PacketType.error, Failure.unknownCommand);
	}

	private join([ssid, password]: readonly string[]): void {
		const { settings } = this.#app;
		const { "wifi.ssid": oldSsid, "wifi.password": oldPassword } = settings.of(WIFI_SETTINGS);
		const errors = ssid ? attempt(() => settings.patch({ wifi: { ssid, password } })) : undefined;
		if (errors?.length !== 0) {
			this.sendByte(PacketType.error, Failure.cannotJoin);
			return;
		}
		this.#former ??= { ssid: oldSsid, password: oldPassword };
		this.sendByte(PacketType.state, State.joining);
		this.#look.set(this.#app.network.isConnected ? 0 : JOIN_WITHIN_MS);
	}

	private onNetwork(): void {
		if (this.#former && this.#app.network.status.station !== "connecting") this.#look.set(0);
	}

	private decide(): void {
		const { network, settings } = this.#app;
		const wifi = this.#former;
		this.#former = undefined;
		if (!network.isConnected) {
			// A mistyped password must not cost the board a network that worked.
			attempt(() => settings.patch({ wifi }));
			this.sendByte(PacketType.error, Failure.cannotJoin);
		}
		this.sendState(Command.join);
	}

	/** On a network, the page's address follows, as the result of `command`. */
	private sendState(command: number): void {
		const { address } = this.#app.network.status;
		const waiting = this.#former ? State.joining : State.ready;
		this.sendByte(PacketType.state, address ? State.joined : waiting);
		if (address) this.send(encodeResult(command, [`http://${address}/`]));
	}

	private scan(): void {
		if (this.#isScanning) return;
		this.#isScanning = true;
		this.#app.network.scanner.scan((networks) => {
			this.#isScanning = false;
			// A result without texts ends the list.
			this.#terminal.print([...rowsOf(networks), []].map((row) => encodeResult(Command.scan, row)));
		});
	}

	private sendByte(type: number, byte: number): void {
		this.send(encodePacket(type, Uint8Array.of(byte)));
	}

	private send(packet: Uint8Array): void {
		this.#terminal.print([packet]);
	}
}

/** Each name once, with its strongest signal, and whether it needs a password. */
function rowsOf(networks: readonly NearbyNetwork[]): string[][] {
	return networks
		.filter(
			({ ssid }, index) =>
				ssid !== "" && networks.findIndex((other) => other.ssid === ssid) === index,
		)
		.map(({ ssid, rssi, open }) => [ssid, `${rssi}`, open ? "NO" : "YES"]);
}
