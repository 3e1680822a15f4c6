import type { Circuit } from "../chips/circuit";
import type { Line } from "../chips/serial-line";
import type { GiveOrder } from "./link";

interface Serial {
	read(): ArrayBuffer | undefined;
	close(): void;
}

const PORT = 1;
// Bits of UART_CONF0_REG.
const PARITY_IS_ODD = 1 << 0;
const PARITY_IS_ON = 1 << 1;
const INPUT_IS_INVERTED = 1 << 19;
/** The divider gives a rate only nearly, and a real receiver allows for 2 %. */
const RATES = [300, 600, 1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200];
const TOLERANCE = 0.02;
/** The emulator sends in no time, so bytes that come within this are one write. */
const GATHER_MS = 1;

/** The emulated serial port of a meter or a GPS receiver. The circuit's own port stands for its wire. */
export class AccessoryPort {
	readonly #circuit: Circuit;
	readonly #order: GiveOrder;
	#line: Line = { baud: 115_200 };
	#serial: Serial | undefined;
	readonly #unsent: number[] = [];

	constructor(circuit: Circuit, order: GiveOrder) {
		this.#circuit = circuit;
		this.#order = order;
	}

	listenOn(pin: number): void {
		const { uarts, gpio } = this.#circuit;
		const Port = uarts.serialClass(gpio) as new (options: object) => Serial;
		const onReadable = (): void => {
			const bytes = this.#serial?.read();
			if (bytes) this.#order("uartBytes", PORT, 0, new Uint8Array(bytes));
		};
		const { baud } = this.#line;
		this.#serial?.close();
		this.#serial = new Port({ port: PORT, receive: pin, baud, format: "buffer", onReadable });
		uarts.setLine(PORT, this.#line);
	}

	/** `format` is the value of UART_CONF0_REG. */
	tune(baud: number, format: number): void {
		this.#line = {
			baud: RATES.find((rate) => Math.abs(baud / rate - 1) < TOLERANCE) ?? baud,
			inverted: (format & INPUT_IS_INVERTED) !== 0,
			evenParity: (format & (PARITY_IS_ON | PARITY_IS_ODD)) === PARITY_IS_ON,
		};
		this.#circuit.uarts.setLine(PORT, this.#line);
	}

	send(pin: number | undefined, byte: number): void {
		if (this.#unsent.push(byte) > 1) return;
		const { uarts, options } = this.#circuit;
		options.scheduler.at(options.scheduler.now + GATHER_MS, () => {
			const bytes = Uint8Array.from(this.#unsent.splice(0));
			uarts.onAccessory?.(pin, bytes, this.#line);
		});
	}
}
