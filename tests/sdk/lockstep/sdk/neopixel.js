export { NeoPixel as default } from "lockstep/sdk";
