export { SPI as default } from "lockstep/sdk";
