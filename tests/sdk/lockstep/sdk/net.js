export { Net as default } from "lockstep/sdk";
