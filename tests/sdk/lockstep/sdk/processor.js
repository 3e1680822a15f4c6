import { call } from "lockstep/link";

const inC = (name, ...args) => call("C", `signalbox_${name}`, ...args);

export const readRetained = () => inC("readRetained");
export const writeRetained = (bytes) => inC("writeRetained", bytes);
export const rtcMillis = () => inC("rtcMillis");
export const wokeByTimer = () => inC("wokeByTimer");
export const holdPin = (pin, hold) => inC("holdPin", pin, hold);
export const deepSleep = (ms, pin) => inC("deepSleep", ms, pin);
export const restart = () => inC("restart");
export const keepFirmware = () => inC("keepFirmware");
export const releaseWakePin = (pin) => inC("releaseWakePin", pin);
export const stopWiFi = () => inC("stopWiFi");
export const watchForFailures = (limit) => inC("watchForFailures", limit);
export const resetReason = () => inC("resetReason");
export const takeAbortNote = () => inC("takeAbortNote");
export const freeHeap = () => inC("freeHeap");
export const lowestFreeHeap = () => inC("lowestFreeHeap");
