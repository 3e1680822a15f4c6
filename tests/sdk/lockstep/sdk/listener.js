export { Listener as default } from "lockstep/sdk";
