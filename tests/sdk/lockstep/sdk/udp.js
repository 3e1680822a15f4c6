export { UDP as default } from "lockstep/sdk";
