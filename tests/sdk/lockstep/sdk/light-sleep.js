import { inC } from "lockstep/link";

export const allowLightSleep = (button) => inC("allowLightSleep", button);
export const forbidLightSleep = () => inC("forbidLightSleep");
export const wasPressedInLightSleep = () => inC("wasPressedInLightSleep");
