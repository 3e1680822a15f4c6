export { files as default } from "lockstep/sdk";
