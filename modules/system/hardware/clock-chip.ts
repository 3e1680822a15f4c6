import DS3231 from "embedded:RTC/DS3231";
import type { Board } from "./board";

const ADDRESS = 0x68;
const STATUS = 0x0f;
const OSCILLATOR_STOPPED = 0x80;

/** The DS3231's time, or undefined if it has stopped since it was set. Throws if none answers. */
export function readClockChip(board: Board): number | undefined {
	// The SDK's driver does not look at this flag.
	if (changeStatus(board, 0) & OSCILLATOR_STOPPED) return undefined;
	return withChip(board, (chip) => chip.time);
}

export function setClockChip(board: Board, time: number): void {
	withChip(board, (chip) => {
		chip.time = time;
	});
	changeStatus(board, OSCILLATOR_STOPPED);
}

function withChip<T>({ display, io }: Board, use: (chip: DS3231) => T): T {
	const chip = new DS3231({ clock: { ...display.i2c, io: io.SMBus } });
	try {
		return use(chip);
	} finally {
		chip.close();
	}
}

/** Returns the status as it was. */
function changeStatus({ display: { i2c }, io }: Board, toClear: number): number {
	const bus = new io.SMBus({ data: i2c.data, clock: i2c.clock, hz: 400_000, address: ADDRESS });
	try {
		const status = bus.readUint8(STATUS);
		if (status & toClear) bus.writeUint8(STATUS, status & ~toClear);
		return status;
	} finally {
		bus.close();
	}
}
