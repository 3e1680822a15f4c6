import type { RadioWiring } from "signalbox/system/board";
import type { Radio, RadioCallbacks } from "./radio";
import { SX127x } from "./sx127x";

/** Opens the driver for the chip that the board names. */
export function openRadio(wiring: RadioWiring, callbacks: RadioCallbacks): Radio {
	return new SX127x({ ...wiring, ...callbacks });
}
