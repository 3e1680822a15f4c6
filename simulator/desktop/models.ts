// What the desktop build takes from the chip models. tools/assets.ts bundles it.

export { packScreen } from "../chips/bridge-messages";
export { Circuit } from "../chips/circuit";
export { zeroCounters } from "../chips/circuit-options";
export { i2cClass, smBusClass } from "../chips/i2c-class";
export { accessoriesFor, completeBoard, sensorsFor } from "../chips/parts";
export { analogClass, digitalClass, neoPixelClass, pulseWidthClass } from "../chips/pin-classes";
export { spiClass } from "../chips/spi-class";
export { VirtualTime } from "../chips/virtual-time";
export { allWireFunctions } from "../chips/wire-functions";
export { WIRINGS } from "../chips/wiring";
