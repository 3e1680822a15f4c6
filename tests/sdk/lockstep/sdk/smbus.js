export { SMBus as default } from "lockstep/sdk";
