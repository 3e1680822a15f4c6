import type { Board } from "signalbox/system/board";
import { attempt } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import { DS18B20, DS18B20_FAMILY } from "./ds18b20";
import { formatAddress, withChip } from "./i2c-device";
import { OneWire } from "./one-wire";
import { SENSORS } from "./sensor-list";

export interface Found {
	readonly kind: string;
	readonly address: string;
	readonly pin?: number;
}

const MAX_CHIPS_ON_A_WIRE = 16;

/** The sensors on I²C, and the DS18B20s on these pins. Undefined asks for a new turn. */
export function* findSensors(board: Board, pins: readonly number[]): Generator<Found | undefined> {
	for (const { name, addresses = [], isAt } of SENSORS) {
		for (const address of addresses) {
			const isThere = attempt(() => withChip(board, address, (device) => isAt?.(device) ?? true));
			yield isThere ? { kind: name, address: formatAddress(address) } : undefined;
		}
	}
	for (const pin of pins) {
		const wire = new OneWire(pin);
		let pass = attempt(() => wire.search());
		for (let count = 0; pass && count < MAX_CHIPS_ON_A_WIRE; count++) {
			const { code, fork } = pass;
			if (code[0] === DS18B20_FAMILY) yield { kind: DS18B20.name, address: code.toHex(), pin };
			yield undefined;
			pass = fork < 0 ? undefined : attempt(() => wire.search(code, fork));
		}
	}
}

freezeGenerators(findSensors);
