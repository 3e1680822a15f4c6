export { Serial as default } from "lockstep/sdk";
