// What another project needs of the stack. Preloading it puts all that it imports into flash.
export { AirtimeLedger } from "signalbox/radio/airtime";
export { openRadio } from "signalbox/radio/open-radio";
export { Clock } from "signalbox/system/clock";
export { LoRaWanDevice } from "./device";
export { LoRaWanError } from "./errors";
export { findRegion } from "./region-list";
