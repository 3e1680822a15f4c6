export { Analog as default } from "lockstep/sdk";
