import { concatBytes, decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { describeError } from "signalbox/system/errors";
import { oneLine } from "signalbox/system/text";

/** Lines of text. Bytes among them are sent as they are. */
export type Output = string | Iterable<string | Uint8Array> | undefined;

export interface Command<Context = never> {
	/** With its arguments, as in "/set NAME VALUE". */
	readonly usage: string;
	readonly help: string;
	/** An error that it throws is printed. */
	run(context: Context, argument: string, terminal: Terminal): Output;
}

export interface TerminalLine {
	/** Bytes that `write` takes now. */
	readonly room: number;
	write(bytes: Uint8Array): void;
}

const MAX_LINE_BYTES = 320;
const MAX_WAITING_OUTPUTS = 16;
const CARRIAGE_RETURN = 0x0d;
const LINE_FEED = 0x0a;
const BACKSPACE = 0x08;
const DELETE = 0x7f;

/** Lines typed and printed on a serial port or a socket. */
export class Terminal {
	/** For a serial port. A telnet client shows what is typed by itself. */
	readonly isLocal: boolean;
	readonly #line: TerminalLine;
	readonly #onLine: (text: string) => Output;
	readonly #typed = new Uint8Array(MAX_LINE_BYTES);
	readonly #outputs: Iterator<string | Uint8Array>[] = [];
	#length = 0;
	#last = 0;
	#unsent: Uint8Array = new Uint8Array(0);
	#dropped = 0;

	constructor(line: TerminalLine, isLocal: boolean, onLine: (text: string) => Output) {
		this.#line = line;
		this.isLocal = isLocal;
		this.#onLine = onLine;
	}

	type(bytes: Uint8Array): void {
		const echo: number[] = [];
		for (const byte of bytes) {
			const follows = this.#last;
			this.#last = byte;
			if (byte === CARRIAGE_RETURN || (byte === LINE_FEED && follows !== CARRIAGE_RETURN)) {
				this.echo([...echo.splice(0), CARRIAGE_RETURN, LINE_FEED]);
				this.enter();
			} else if (byte === BACKSPACE || byte === DELETE) {
				if (this.#length === 0 || this.#length > MAX_LINE_BYTES) continue;
				while ((this.#typed[--this.#length] & 0xc0) === 0x80 && this.#length > 0);
				echo.push(BACKSPACE, 0x20, BACKSPACE);
			} else if (byte >= 0x20) {
				this.#typed[this.#length++] = byte;
				echo.push(byte);
			}
		}
		this.echo(echo);
	}

	/** Forgets what has been typed of the line, and starts a new one. */
	dropLine(): void {
		this.#length = 0;
		this.echo([CARRIAGE_RETURN, LINE_FEED]);
	}

	/** Long output is made as the line takes it. Past the limit, the loss is counted and said. */
	print(output: Output): void {
		if (output === undefined) return;
		if (this.#outputs.length >= MAX_WAITING_OUTPUTS) this.#dropped++;
		else this.#outputs.push((typeof output === "string" ? [output] : output)[Symbol.iterator]());
		this.flush();
	}

	/** Call it when the line has room again. */
	flush(): void {
		while (this.#line.room > 0) {
			if (this.#unsent.length === 0) {
				const text = this.nextText();
				if (text === undefined) return;
				this.#unsent = typeof text === "string" ? encodeUtf8(`${oneLine(text)}\r\n`) : text;
			}
			const piece = this.#unsent.subarray(0, this.#line.room);
			this.#unsent = this.#unsent.subarray(piece.length);
			this.#line.write(piece);
		}
	}

	private nextText(): string | Uint8Array | undefined {
		while (this.#outputs.length > 0) {
			try {
				const { done, value } = this.#outputs[0].next();
				if (!done) return value;
			} catch (error) {
				this.#outputs.shift();
				return `Error: ${describeError(error)}`;
			}
			this.#outputs.shift();
		}
		const dropped = this.#dropped;
		this.#dropped = 0;
		return dropped > 0 ? `(${dropped} more lines came too fast to print)` : undefined;
	}

	private echo(bytes: number[]): void {
		if (!this.isLocal || bytes.length === 0 || this.#unsent.length > MAX_LINE_BYTES) return;
		this.#unsent = concatBytes(this.#unsent, Uint8Array.from(bytes));
		this.flush();
	}

	private enter(): void {
		const length = this.#length;
		this.#length = 0;
		try {
			if (length > MAX_LINE_BYTES) throw new Error(`a line may hold ${MAX_LINE_BYTES} bytes`);
			const text = decodeUtf8(this.#typed.subarray(0, length));
			if (text === undefined) throw new Error("the line is not UTF-8");
			if (text.trim() !== "") this.print(this.#onLine(text));
		} catch (error) {
			this.print(`Error: ${describeError(error)}`);
		}
	}
}
