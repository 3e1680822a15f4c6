export { Timer as default } from "lockstep/sdk";
