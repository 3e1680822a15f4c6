export { TCP as default } from "lockstep/sdk";
