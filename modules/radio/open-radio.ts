import type { RadioWiring } from "signalbox/system/board";
import type { Radio, RadioCallbacks } from "./radio";
import { SX126x } from "./sx126x";
import { SX127x } from "./sx127x";

/** Opens the driver for the chip that the board names. */
export function openRadio(wiring: RadioWiring, callbacks: RadioCallbacks): Radio {
	if (wiring.chip === "sx126x") return new SX126x({ ...wiring, ...callbacks });
	return new SX127x({ ...wiring, ...callbacks });
}
