export { PulseWidth as default } from "lockstep/sdk";
