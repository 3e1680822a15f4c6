import { inC } from "lockstep/link";

export const resetOneWire = (pin) => inC("resetOneWire", pin);
export const exchangeOneWire = (pin, bits, count) => inC("exchangeOneWire", pin, bits, count);
export const timePulses = (pin, lowMicros) => inC("timePulses", pin, lowMicros);
export const countPulses = (pin, on) => inC("countPulses", pin, on);
export const takePulses = (pin) => inC("takePulses", pin);
export const isWireHigh = (pin) => inC("isWireHigh", pin);
